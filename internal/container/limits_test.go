package container_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
)

const start = container.Magic + "\x02"

// headerOnly claims a body that is not there.
func headerOnly(kind byte, bodyBytes uint32) []byte {
	header := append([]byte(container.Mark), kind)
	header = binary.LittleEndian.AppendUint32(header, bodyBytes)
	header = binary.LittleEndian.AppendUint32(header, 0)
	return binary.LittleEndian.AppendUint16(header, uint16(checksum.Of(header)))
}

// headOnly claims equal blocks that are not there.
func headOnly(blocks int, textBytes, packedBytes int64) []byte {
	var head container.Head
	for range blocks {
		head.Add(container.Block{Text: container.Extent{Bytes: textBytes, Open: true}, PackedBytes: packedBytes})
	}
	return head.Section()
}

// endOnly lists equal segments that are not there.
func endOnly(segments int, textBytes, distance uint64) []byte {
	section := make([]byte, container.HeaderBytes)
	section = append(section, 0, byte(container.StartBytes))
	for range segments {
		section = binary.AppendUvarint(section, textBytes)
		section = append(section, 1)
		section = binary.AppendUvarint(section, distance)
	}
	section = binary.LittleEndian.AppendUint32(section, uint32(len(section)+4))
	return container.Seal(section, container.KindEnd)
}

// At a limit a file gets as far as its missing bytes. One past it, it is refused.
func TestEachLimitOfTheFraming(t *testing.T) {
	for name, c := range map[string]struct{ at, past []byte }{
		"body of a head":      {headerOnly('S', 32<<20), headerOnly('S', 32<<20+1)},
		"body of an end":      {headerOnly('E', 32<<20), headerOnly('E', 32<<20+1)},
		"skippable body":      {headerOnly('x', 255<<20), headerOnly('x', 255<<20+1)},
		"blocks in a segment": {headOnly(1<<16, 1, 1), headOnly(1<<16+1, 1, 1)},
		"text of a block":     {headOnly(1, 4<<20, 1), headOnly(1, 4<<20+1, 1)},
		"packed block":        {headOnly(1, 1, 32<<20), headOnly(1, 1, 32<<20+1)},
		"text of a segment":   {headOnly(128, 1<<19, 1), headOnly(128, 1<<19+1, 1)},
		"text in the index":   {endOnly(1, 64<<20, 40), endOnly(1, 64<<20+1, 40)},
		"entries of an index": {endOnly(1<<16, 1, 40), endOnly(1<<16+1, 1, 40)},
	} {
		_, err := walk(seekable(t, slices.Concat([]byte(start), c.at)))
		expect(t, name+", at the limit", err, container.ErrCorrupt)
		_, err = walk(seekable(t, slices.Concat([]byte(start), c.past)))
		expect(t, name+", past the limit", err, container.ErrLimit)
	}
}

func TestAClaimedSizeAloneAllocatesLittle(t *testing.T) {
	for _, kind := range []byte("SEi") {
		r := seekable(t, slices.Concat([]byte(start), headerOnly(kind, 32<<20)))
		r.LoadKinds = "i"
		var err error
		if got := allocated(func() { _, err = walk(r) }); got > 10<<20 {
			t.Errorf("kind %c: allocated %d bytes", kind, got)
		}
		expect(t, string(kind), err, io.ErrUnexpectedEOF)
	}
}

func TestAMemberHoldsAtMost65536Segments(t *testing.T) {
	if testing.Short() {
		t.Skip("it writes the segments twice")
	}
	const limit = 1 << 16
	head, blocks := stored([]byte("x"))
	var file bytes.Buffer
	w := container.NewWriter(&file, 0)
	tooLong := []byte(start)
	for i := range limit + 1 {
		check(t, w.Write(head, blocks))
		head.TextOffset = int64(i)
		tooLong = append(tooLong, slices.Concat(head.Section(), blocks[0], blocks[1])...)
	}
	check(t, w.Close())
	entries, err := seekable(t, file.Bytes()).Index(int64(file.Len()))
	check(t, err)
	if members := bytes.Count(file.Bytes(), []byte(start)); members != 2 || len(entries) != limit+1 {
		t.Errorf("got %d segments in %d members", len(entries), members)
	}
	entries, err = seekable(t, tooLong).Index(int64(len(tooLong)))
	expect(t, "one member", err, container.ErrLimit)
	if len(entries) != limit {
		t.Errorf("%d segments were accepted", len(entries))
	}
}

func TestAnIndexOfSegmentsThatCannotFitIsRefusedAtOnce(t *testing.T) {
	for _, distance := range []uint64{0, 2} {
		file := bytes.Repeat(slices.Concat([]byte(start), endOnly(1<<16, 1, distance)), 10)
		var err error
		got := allocated(func() { _, err = seekable(t, file).Index(int64(len(file))) })
		expect(t, "Index", err, container.ErrCorrupt)
		if got > uint64(len(file))/2 {
			t.Errorf("allocated %d bytes for a file of %d", got, len(file))
		}
	}
}

func TestLaterVersionsAndKindsNeedANewerRelease(t *testing.T) {
	_, err := container.NewReader(container.FileSource(bytes.NewReader([]byte(container.Magic + "\x03"))))
	expect(t, "version", err, container.ErrUnsupported)
	_, err = walk(seekable(t, append(member(t, 0, "text"), container.Magic+"\x03"...)))
	expect(t, "version of a later member", err, container.ErrUnsupported)
	_, err = walk(seekable(t, slices.Concat([]byte(start), headerOnly('Q', 0))))
	expect(t, "kind", err, container.ErrUnsupported)
}

func TestAWriterRefusesContentThatParityCouldNotCover(t *testing.T) {
	content := make([]byte, container.MaxContentBytes+1)
	head, blocks := stored([]byte("x"))
	expect(t, "table", container.NewWriter(io.Discard, 0).WriteSkippable(container.KindTable, content), container.ErrLimit)
	expect(t, "index", container.NewWriter(io.Discard, 0).WriteIndexed(head, blocks, content, nil), container.ErrLimit)
}
