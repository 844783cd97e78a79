package testkit

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/pkg/code"
)

// Code parses a name. The empty name is the zero Code.
func Code(t testing.TB, name string) code.Code {
	t.Helper()
	c, err := code.Parse(name)
	if err != nil && name != "" {
		t.Fatal(err)
	}
	return c
}

// A Layout packs a text with sizes that the library does not offer. A size of 0 is the usual one.
// Segments and members are cut at any byte.
type Layout struct {
	Level, Parity                         int
	Code                                  string
	BlockBytes, SegmentBytes, MemberBytes int
}

// Pack returns the compressed file.
func (l Layout) Pack(t testing.TB, text []byte) []byte {
	t.Helper()
	var file bytes.Buffer
	encoder := segment.Encoder{Level: cmp.Or(l.Level, method.DefaultLevel), Code: Code(t, l.Code), Threads: 1, BlockBytes: l.BlockBytes}
	for first := true; first || len(text) > 0; first = false {
		member := text[:min(len(text), cmp.Or(l.MemberBytes, len(text)))]
		w := container.NewWriter(&file, l.Parity)
		for part := range slices.Chunk(member, cmp.Or(l.SegmentBytes, segment.TextBytes)) {
			Check(t, encoder.Encode(part, func(p *segment.Packed) error { return w.Write(&p.Head, p.Blocks) }))
		}
		Check(t, w.Close())
		text = text[len(member):]
	}
	return file.Bytes()
}

// Check ends the test if err is set.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Same ends the test unless the two are equal, and shows where they part.
func Same(t testing.TB, what string, got, want []byte) {
	t.Helper()
	if bytes.Equal(got, want) {
		return
	}
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	from := max(0, at-60)
	t.Fatalf("%s: got %d bytes, want %d; they differ at %d:\n got %.160q\nwant %.160q", what, len(got), len(want), at, got[from:], want[from:])
}

// Segments returns the place and head of each segment of a sound file.
func Segments(t testing.TB, file []byte) (segments []container.Segment) {
	t.Helper()
	r, err := container.NewReader(container.FileSource(bytes.NewReader(file)))
	Check(t, err)
	heads := new(arena.Arena)
	for s, err := r.Next(heads); !errors.Is(err, io.EOF); s, err = r.Next(heads) {
		Check(t, err)
		segments = append(segments, *s)
	}
	return segments
}

// Reseal gives every section of a mutated file the right checksums, so that the mutation reaches its parser.
func Reseal(file []byte) []byte {
	file = bytes.Clone(file)
	for at := 0; ; at += container.HeaderBytes {
		i := bytes.Index(file[at:], []byte(container.Mark))
		if at += i; i < 0 || at+container.HeaderBytes > len(file) {
			return file
		}
		if size := binary.LittleEndian.Uint32(file[at+3:]); uint64(size) <= uint64(len(file)-at-container.HeaderBytes) {
			container.Seal(file[at:at+container.HeaderBytes+int(size)], file[at+2])
		}
	}
}

// Frame returns a file of one block with the given head, whose checksums are right for the text.
func Frame(t testing.TB, head container.Head, packed, text []byte) []byte {
	t.Helper()
	head.Add(container.Block{Text: container.Measure(text), PackedBytes: int64(len(packed)), Sum: checksum.Of(packed)})
	head.TextSum = checksum.Of(text)
	var file bytes.Buffer
	w := container.NewWriter(&file, 0)
	Check(t, w.Write(&head, [][]byte{binary.LittleEndian.AppendUint32(nil, checksum.Of(packed)), packed}))
	Check(t, w.Close())
	return file.Bytes()
}
