package archive

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/container"
)

// A builder packs entries as they come, so that it holds about ten bytes of each.
type builder struct {
	chunks  []chunk
	pending []Entry
	// names is the size of the pending names and targets.
	names int
}

func (b *builder) add(e Entry) error {
	if len(b.chunks) == maxChunks {
		return fmt.Errorf("%w: too many files for one table", container.ErrLimit)
	}
	names := len(e.Name) + len(e.Link)
	if len(b.pending) == maxChunkEntries || b.names+names > maxChunkNames {
		b.flush()
	}
	b.pending = append(b.pending, e)
	b.names += names
	return nil
}

func (b *builder) isEmpty() bool { return len(b.chunks)+len(b.pending) == 0 }

func (b *builder) flush() {
	if len(b.pending) > 0 {
		b.chunks = append(b.chunks, packChunk(b.pending))
	}
	b.pending = b.pending[:0]
	b.names = 0
}

// table returns the entries so far. The fault is what ended the scan early, if anything did.
func (b *builder) table(text io.ReaderAt, size int64, fault error) (*Table, error) {
	end := size
	if n := len(b.pending); n > 0 && fault != nil {
		// The text may have ended within the last file, which must still be named.
		end = max(size, b.pending[n-1].knownEnd())
	}
	b.flush()
	setEnds(b.chunks, end)
	t := &Table{text: text, size: size, chunks: b.chunks, fault: fault}
	return t, t.findReplaced()
}

func setEnds(chunks []chunk, textEnd int64) {
	for i := range chunks {
		chunks[i].end = textEnd
		if i > 0 {
			chunks[i-1].end = chunks[i].start
		}
	}
}

// Scan makes the table of a text that has none. If the tar file goes wrong after
// some entries, the table has those, and gives the error to whoever looks further.
// It does not keep a failure of the source, which may pass.
// Cut, unless it is nil, is the reason why the text is not all there.
func Scan(text io.ReaderAt, size int64, cut error) (*Table, error) {
	var b builder
	s := newScanner(io.NewSectionReader(text, 0, size), 0)
	err := s.each(b.add)
	if failure := s.tape.err; failure != nil && !container.IsBadInput(failure) {
		return nil, failure
	}
	err = cmp.Or(cut, err)
	if err != nil && b.isEmpty() {
		return nil, err
	}
	return b.table(text, size, err)
}

// Watch makes the table of the text that produce writes, while that is written. The table is as
// Scan's, but takes data after the tar file's end for padding, as tar does. Once the scan fails, so do writes.
func Watch(produce func(text io.Writer) error) (*Table, error) {
	return watch(produce, func(s *scanner, b *builder) error {
		err := s.each(b.add)
		if errors.Is(err, errTrailing) {
			_, err = io.Copy(io.Discard, &s.tape)
		}
		return err
	})
}

// Salvage is Watch for a damaged text. After a bad header it looks on for a sound one,
// unless there has been none so far, and then the text is hardly a tar file.
func Salvage(produce func(text io.Writer) error) (*Table, error) {
	return watch(produce, func(s *scanner, b *builder) error {
		err := s.each(b.add)
		for errors.Is(err, ErrTar) && !b.isEmpty() && s.tape.skipToMagic() {
			// Damage may have moved the rest by any number of bytes, and only a chunk can start anywhere.
			b.flush()
			s.restart()
			err = s.each(b.add)
		}
		return err
	})
}

func watch(produce func(io.Writer) error, scan func(*scanner, *builder) error) (*Table, error) {
	var b builder
	source, sink := io.Pipe()
	s := newScanner(bufio.NewReaderSize(source, 128<<10), 0)
	scanned := make(chan error, 1)
	go func() {
		err := scan(s, &b)
		source.CloseWithError(err)
		scanned <- err
	}()
	err := func() error {
		defer sink.Close() //nolint:errcheck // It cannot fail. It ends the scan even after a panic.
		return produce(sink)
	}()
	fault := <-scanned
	if err != nil {
		return nil, err
	}
	return b.table(nil, s.tape.at, fault)
}
