package container_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/testkit"
)

var check = testkit.Check

// stored returns a segment whose one block is the text itself.
func stored(text []byte) (*container.Head, [][]byte) {
	sum := checksum.Of(text)
	head := &container.Head{TextSum: sum}
	head.Add(container.Block{Text: container.Measure(text), PackedBytes: int64(len(text)), Sum: sum})
	return head, [][]byte{binary.LittleEndian.AppendUint32(nil, sum), text}
}

// member returns a member with a segment for each text.
func member(t testing.TB, parityPercent int, texts ...string) []byte {
	t.Helper()
	var file bytes.Buffer
	w := container.NewWriter(&file, parityPercent)
	for _, text := range texts {
		check(t, w.Write(stored([]byte(text))))
	}
	check(t, w.Close())
	return file.Bytes()
}

func seekable(t testing.TB, file []byte) *container.Reader {
	t.Helper()
	r, err := container.NewReader(container.FileSource(bytes.NewReader(file)))
	check(t, err)
	return r
}

func streamed(t testing.TB, file io.Reader) *container.Reader {
	t.Helper()
	r, err := container.NewReader(container.StreamSource(file))
	check(t, err)
	return r
}

// walk returns the segments up to the end, or up to an error.
func walk(r *container.Reader) (segments []*container.Segment, err error) {
	heads := new(arena.Arena)
	for {
		s, err := r.Next(heads)
		if container.IsEnd(err) {
			return segments, nil
		}
		if err != nil {
			return segments, err
		}
		segments = append(segments, s)
	}
}

func expect(t *testing.T, what string, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("%s: got %v, want %v", what, err, want)
	}
}
