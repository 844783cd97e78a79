package segment_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

func packInRoom(t *testing.T, text []byte, threads int, room int64) ([]byte, error) {
	var file bytes.Buffer
	out := container.NewWriter(&file, 0)
	e := segment.Encoder{Level: 1, Code: testkit.Code(t, "D235"), Threads: threads, Room: room}
	err := e.Encode(text, func(p *segment.Packed) error { return out.Write(&p.Head, p.Blocks) })
	testkit.Check(t, out.Close())
	return file.Bytes(), err
}

// The room shrinks until the text is refused. On the way the bytes must first stay, and then come in more segments.
func TestThreadsGiveWayBeforeSegmentsDo(t *testing.T) {
	text := longText()
	unlimited, err := packInRoom(t, text, 4, 0)
	testkit.Check(t, err)
	var whole, halved int
	for room := int64(20 << 20); ; room -= room / 6 {
		file, err := packInRoom(t, text, 4, room)
		if errors.Is(err, segment.ErrNoRoom) {
			break
		}
		testkit.Check(t, err)
		alone, err := packInRoom(t, text, 1, room)
		testkit.Check(t, err)
		testkit.Same(t, "the file from four threads", file, alone)
		if len(testkit.Segments(t, file)) == 1 {
			whole++
			testkit.Same(t, "one segment", file, unlimited)
		} else {
			halved++
			testkit.Same(t, "text", unpackAll(t, file), text)
		}
	}
	if whole == 0 || halved == 0 {
		t.Errorf("%d rooms gave one segment, and %d several", whole, halved)
	}
}

func unpackAll(t *testing.T, file []byte) (text []byte) {
	source := newSource(t, fileSource(file), segment.Options{Threads: 1})
	for {
		s, err := source.Next()
		if container.IsEnd(err) {
			return text
		}
		testkit.Check(t, err)
		part, err := textOf(s)
		testkit.Check(t, err)
		text = append(text, part...)
		s.Release()
	}
}
