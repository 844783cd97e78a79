package mdz_test

import (
	"bytes"
	"errors"
	"io"
	"testing"
	"testing/iotest"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

var errInjected = errors.New("injected")

// A failingWriter takes room bytes. Then it fails with err, which may be nil for a bare short write.
type failingWriter struct {
	room int
	err  error
}

func (w *failingWriter) Write(p []byte) (int, error) {
	n := min(len(p), w.room)
	if w.room -= n; n < len(p) {
		return n, w.err
	}
	return n, nil
}

// A failingFile fails with err on any read that reaches an offset.
type failingFile struct {
	data []byte
	at   int
	err  error
}

func (f failingFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := bytes.NewReader(f.data[:f.at]).ReadAt(p, offset)
	if err != nil {
		err = f.err
	}
	return n, err
}

func failingReader(data []byte, at int) io.Reader {
	return io.MultiReader(iotest.HalfReader(bytes.NewReader(data[:at])), iotest.ErrReader(errInjected))
}

func expect(t *testing.T, what string, at int, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("%s, failing at %d: got %v, want %v", what, at, err, want)
	}
}

func TestWriteFailuresAtEveryOffset(t *testing.T) {
	text := testkit.Prose(1, 400)
	file, parts := compress(t, text, mdz.WithParity(1)), tiny.Pack(t, text)
	for injected, want := range map[error]error{errInjected: errInjected, nil: io.ErrShortWrite} {
		w := mdz.NewWriter(nil, mdz.WithParity(1))
		for at := range len(file) {
			w.Reset(&failingWriter{at, injected})
			_, err := w.Write(text)
			expect(t, "Close", at, errors.Join(err, w.Close()), want)
			expect(t, "a second Close", at, w.Close(), want)
		}
		for at := range len(text) {
			r, err := mdz.NewReader(bytes.NewReader(parts))
			check(t, err)
			n, err := r.WriteTo(&failingWriter{at, injected})
			if expect(t, "WriteTo", at, err, want); n != int64(at) {
				t.Fatalf("WriteTo counted %d bytes, of %d", n, at)
			}
			_, err = open(t, parts).WriteRange(&failingWriter{at, injected}, 0, 1000)
			expect(t, "WriteRange", at, err, want)
			_, err = mdz.Recover(&failingWriter{at, injected}, bytes.NewReader(parts), int64(len(parts)))
			expect(t, "Recover", at, err, want)
		}
	}
}

func TestReadFailuresAtEveryOffset(t *testing.T) {
	text := testkit.Prose(1, 1100)
	file, searcher := tiny.Pack(t, text), newSearcher(t, mdz.Query{Patterns: []string{"e"}})
	for at := range len(file) + 1 {
		r, err := mdz.NewReader(failingReader(file, at))
		if err == nil {
			var got []byte
			got, err = io.ReadAll(r)
			same(t, "text before the failure", got, text[:len(got)])
		}
		expect(t, "Read", at, err, errInjected)
		_, err = search(searcher.Search, failingReader(file, at))
		expect(t, "Search", at, err, errInjected)
		_, err = mdz.Inspect(failingReader(file, at))
		expect(t, "Inspect", at, err, errInjected)
	}
	for at := range len(file) {
		_, err := mdz.Open(failingFile{file, at, errInjected}, int64(len(file)))
		expect(t, "Open", at, err, errInjected)
		_, err = mdz.Recover(io.Discard, failingFile{file, at, errInjected}, int64(len(file)))
		expect(t, "Recover", at, err, errInjected)
	}
	for at := range len(text) {
		_, err := mdz.NewWriter(io.Discard).ReadFrom(failingReader(text, at))
		expect(t, "ReadFrom", at, err, errInjected)
		_, err = search(searcher.SearchText, failingReader(text, at))
		expect(t, "SearchText", at, err, errInjected)
	}
}

func TestAFileThatShrinksIsAnError(t *testing.T) {
	file := compress(t, book())
	shrinking := &failingFile{file, len(file), io.EOF}
	f, err := mdz.Open(shrinking, int64(len(file)))
	check(t, err)
	shrinking.at /= 2
	_, err = f.WriteRange(io.Discard, 0, f.Size())
	expect(t, "WriteRange", shrinking.at, err, io.ErrUnexpectedEOF)
	if _, err = mdz.Recover(io.Discard, shrinking, int64(len(file))); err == nil {
		t.Error("Recover did not notice")
	}
}
