package mdz_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"sync"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

var (
	check = testkit.Check
	same  = testkit.Same

	// book is large enough for several batches, and for a guard.
	book = sync.OnceValue(func() []byte { return testkit.Prose(1, 3_000_000) })
	// tiny crosses every kind of boundary within a few kilobytes.
	tiny = testkit.Layout{Code: "D235", BlockBytes: 100, SegmentBytes: 450, MemberBytes: 1000}
)

func compress(t testing.TB, text []byte, options ...mdz.Option) []byte {
	t.Helper()
	var file bytes.Buffer
	w := mdz.NewWriter(&file, options...)
	_, err := w.Write(text)
	check(t, err)
	check(t, w.Close())
	return file.Bytes()
}

func decompress(file []byte, options ...mdz.Option) ([]byte, error) {
	r, err := mdz.NewReader(bytes.NewReader(file), options...)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	_, err = r.WriteTo(&text)
	return text.Bytes(), err
}

func open(t testing.TB, file []byte, options ...mdz.Option) *mdz.File {
	t.Helper()
	f, err := mdz.Open(bytes.NewReader(file), int64(len(file)), options...)
	check(t, err)
	return f
}

func inspect(t *testing.T, file []byte) mdz.Info {
	t.Helper()
	info, err := mdz.Inspect(bytes.NewReader(file))
	check(t, err)
	return info
}

func recoverText(file []byte, options ...mdz.Option) ([]byte, mdz.Recovery, error) {
	var text bytes.Buffer
	recovery, err := mdz.Recover(&text, bytes.NewReader(file), int64(len(file)), options...)
	return text.Bytes(), recovery, err
}

// A transcript records all that a search reports.
type transcript struct{ bytes.Buffer }

func (t *transcript) report(line *mdz.Line) error {
	fmt.Fprintf(&t.Buffer, "%d %d %t %t %q", line.Number, line.Offset, line.Context, line.Gap && line.Context, line.Text)
	for start, end := range line.Matches() {
		fmt.Fprint(&t.Buffer, " ", start, "-", end)
	}
	return t.WriteByte('\n')
}

type searchFunc func(context.Context, io.Reader, func(*mdz.Line) error) (mdz.Summary, error)

func search(run searchFunc, r io.Reader) ([]byte, error) {
	var lines transcript
	_, err := run(context.Background(), r, lines.report)
	return lines.Bytes(), err
}

func newSearcher(t testing.TB, q mdz.Query, options ...mdz.Option) *mdz.Searcher {
	t.Helper()
	s, err := mdz.NewSearcher(q, options...)
	check(t, err)
	return s
}
