package mdz_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// withoutDamage returns the text but for the block or the segment that holds a byte of the file.
func withoutDamage(t *testing.T, file, text []byte, at int64) []byte {
	for _, s := range testkit.Segments(t, file) {
		if at >= s.Offset && at < s.BlocksOffset {
			return slices.Concat(text[:s.Before.Bytes], text[s.Before.Then(s.Text()).Bytes:])
		}
		for _, b := range s.Blocks {
			if from := s.Before.Bytes + b.Before.Bytes; at >= s.BlocksOffset+b.Offset && at < s.BlocksOffset+b.End() {
				return slices.Concat(text[:from], text[from+b.Text.Bytes:])
			}
		}
	}
	return text
}

func TestReadingPastDamageLosesOnlyWhatItTouches(t *testing.T) {
	text := book()[:3000]
	file := tiny.Pack(t, text)
	step := 13
	if testing.Short() {
		step = 97
	}
	for at := 5; at < len(file); at += step {
		damaged := overwritten(file, at, []byte{file[at] ^ 0x55})
		want := withoutDamage(t, file, text, int64(at))
		reports := 0
		report := func(error) { reports++ }
		for _, source := range []io.Reader{bytes.NewReader(damaged), iotest.HalfReader(bytes.NewReader(damaged))} {
			reports = 0
			r, err := mdz.NewReader(source, mdz.WithDamageReport(report))
			check(t, err)
			got, err := io.ReadAll(r)
			if errors.Is(err, mdz.ErrUnsupported) { // The byte was a version.
				continue
			}
			if err != nil || reports != 1 || !bytes.Equal(got, want) {
				t.Fatalf("byte %d: read %d bytes of %d with %d reports, %v", at, len(got), len(want), reports, err)
			}
		}
		if reports == 0 {
			continue
		}
		s, err := mdz.OpenSalvage(bytes.NewReader(damaged), int64(len(damaged)), report)
		check(t, err)
		var byShards, byLines bytes.Buffer
		for i := range 5 {
			offset, length, err := s.Shard(i+1, 5)
			check(t, err)
			_, err = s.WriteRange(&byShards, offset, length)
			check(t, err)
		}
		same(t, fmt.Sprint("shards, byte ", at), byShards.Bytes(), want)
		for line := int64(1); line <= s.Lines(); line += 7 {
			from, fromErr := s.LineOffset(line)
			to, toErr := s.LineOffset(line + 7)
			_, err = s.WriteRange(&byLines, from, to-from)
			check(t, errors.Join(fromErr, toErr, err))
		}
		same(t, fmt.Sprint("lines, byte ", at), byLines.Bytes(), want)
	}
}
