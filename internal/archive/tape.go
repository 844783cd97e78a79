package archive

import (
	"bytes"
	"io"
	"slices"
)

// A tape is what a tar.Reader reads from. It learns the places of things, which that reader does not tell.
//
// On its way to a header the reader seeks over content, and reads only a last
// byte and the padding. So its first read of a whole block is where the entry starts.
type tape struct {
	source io.Reader
	at     int64
	// unread was taken from the source ahead of the reader.
	unread []byte
	// err is the source's own failure.
	err error

	watching bool
	headerAt int64
	// sawHeader says that the block at headerAt is not zeros.
	sawHeader bool
}

func (t *tape) watchForHeader() {
	t.watching = true
	t.sawHeader = false
}

func (t *tape) Read(p []byte) (n int, err error) {
	n = copy(p, t.unread)
	t.unread = t.unread[n:]
	for n < len(p) && err == nil {
		var more int
		more, err = t.source.Read(p[n:])
		n += more
	}
	if t.watching && len(p) == blockBytes {
		t.watching = false
		t.headerAt = t.at
		t.sawHeader = !isZeros(p[:n])
	}
	t.at += int64(n)
	t.note(err)
	return n, err
}

// Seek only goes forwards from where the tape stands, which is all that a tar.Reader asks.
func (t *tape) Seek(distance int64, _ int) (int64, error) {
	var err error
	if section, ok := t.source.(*io.SectionReader); ok {
		var from int64
		from, err = section.Seek(0, io.SeekCurrent)
		distance = min(distance, section.Size()-from)
		if err == nil {
			_, err = section.Seek(distance, io.SeekCurrent)
		}
	} else {
		distance, err = io.CopyN(io.Discard, t.source, distance)
	}
	t.at += distance
	t.note(err)
	return t.at, t.err
}

func (t *tape) note(err error) {
	if err != nil && err != io.EOF { //nolint:errorlint // An error that wraps io.EOF is a failure.
		t.err = err
	}
}

// skipZeros passes over blocks of zeros, and reports whether anything follows them.
func (t *tape) skipZeros() bool {
	block := make([]byte, blockBytes)
	for {
		n, err := t.Read(block)
		if !isZeros(block[:n]) {
			t.giveBack(block[:n])
			return true
		}
		if err != nil {
			return false
		}
	}
}

// skipToMagic goes to the next place that looks like a header, at any byte, and reports whether there is one.
func (t *tape) skipToMagic() bool {
	const magic, magicAt = "ustar", 257
	block := make([]byte, blockBytes)
	for {
		if n, _ := t.Read(block); n < blockBytes {
			return false
		}
		if i := bytes.Index(block[magicAt:], []byte(magic)); i >= 0 {
			t.giveBack(block[i:])
			return true
		}
		t.giveBack(block[blockBytes-magicAt-len(magic):])
	}
}

// giveBack takes the end of the last read, which the next read of a block uses up.
func (t *tape) giveBack(data []byte) {
	t.unread = data
	t.at -= int64(len(data))
}

func isZeros(data []byte) bool {
	return !slices.ContainsFunc(data, func(b byte) bool { return b != 0 })
}
