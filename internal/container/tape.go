package container

import (
	"bytes"
	"io"
	"slices"
)

const (
	// A tape gives up bytes in pieces of this size.
	tapePieceBytes = 1 << 20
	// maxTapeBytes is room for the largest segment that a Writer makes, with its search index.
	maxTapeBytes = 64 << 20
	// A stream that gives neither bytes nor an error so many times in a row is broken.
	maxIdleReads = 100
)

var errOffTape = Corrupt(0, "a stream cannot be read that far back or ahead")

// A tape stands between a stream and its Source, and keeps what a Reader may have to read again.
type tape struct {
	stream io.Reader
	// err is a failure of the stream. Its end is not kept, since it may yet grow.
	err  error
	idle int
	// at is the offset of the next byte for Read.
	at int64

	// The stream's first bytes are copied to opening, up to openingTo.
	opening   []byte
	openingTo int64

	// kept holds the bytes from an offset up to the last that the stream gave. Unless the tape rewinds, it is empty.
	rewinds bool
	kept    []byte
	from    int64
	// holdsStart says that a member may start in the first piece of kept.
	holdsStart bool
}

func (t *tape) end() int64 { return t.from + int64(len(t.kept)) }

// Read implements io.Reader.
func (t *tape) Read(p []byte) (int, error) {
	if t.at < t.end() {
		n := copy(p, t.kept[t.at-t.from:])
		t.at += int64(n)
		return n, nil
	}
	n, err := t.pull(p)
	t.at += int64(n)
	if t.rewinds {
		t.kept = append(t.kept, p[:n]...)
		t.makeRoom()
	} else {
		t.from = t.at
	}
	return n, err
}

// pull reads the bytes at the tape's end from the stream.
func (t *tape) pull(p []byte) (int, error) {
	if t.err != nil {
		return 0, t.err
	}
	n, err := t.stream.Read(p)
	t.idle++
	if n > 0 || err != nil {
		t.idle = 0
	} else if t.idle > maxIdleReads {
		err = io.ErrNoProgress
	}
	if !IsEnd(err) {
		t.err = err
	}
	if wanted := t.openingTo - t.end(); wanted > 0 {
		t.opening = append(t.opening, p[:min(int64(n), wanted)]...)
	}
	return n, err
}

// makeRoom drops old bytes in which no member starts, which are nearly all.
func (t *tape) makeRoom() {
	for len(t.kept) > 2*tapePieceBytes {
		t.holdsStart = t.holdsStart || bytes.Contains(t.kept[:tapePieceBytes+len(Magic)], []byte(Magic))
		if t.holdsStart && len(t.kept) < maxTapeBytes {
			return
		}
		t.forget(t.from + tapePieceBytes)
	}
}

// forget lets go of the bytes before an offset.
func (t *tape) forget(before int64) {
	n := min(before, t.end()) - t.from
	switch {
	case n <= 0:
		return
	case int64(len(t.kept)) <= 3*n: // Moving so few costs little, and lets the memory be used again.
		t.kept = t.kept[:copy(t.kept, t.kept[n:])]
	default:
		t.kept = t.kept[n:]
	}
	t.from += n
	t.holdsStart = false
}

// ReadAt looks back or ahead, and leaves Read where it was.
func (t *tape) ReadAt(p []byte, offset int64) (int, error) {
	end := offset + int64(len(p))
	if offset < t.from || end > max(t.end(), t.from+2*maxTapeBytes) {
		return 0, errOffTape
	}
	var err error
	for t.end() < end && err == nil {
		have := len(t.kept)
		more := int(min(end-t.end(), tapePieceBytes))
		t.kept = slices.Grow(t.kept, more)
		more, err = t.pull(t.kept[have : have+more])
		t.kept = t.kept[:have+more]
	}
	n := copy(p, t.kept[min(offset, t.end())-t.from:])
	if n == len(p) {
		return n, nil
	}
	return n, err
}
