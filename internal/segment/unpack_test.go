package segment_test

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

// longText makes several batches.
var longText = sync.OnceValue(func() []byte { return testkit.Prose(1, 900_000) })

var longFile []byte

// packLong returns a copy of longText packed as one segment of many blocks.
func packLong(t testing.TB) []byte {
	if longFile == nil {
		longFile = testkit.Layout{Level: 1, Code: "D235", BlockBytes: 20_000}.Pack(t, longText())
	}
	return bytes.Clone(longFile)
}

func newSource(t testing.TB, from *container.Source, options segment.Options) *segment.Source {
	t.Helper()
	heads, err := container.NewReader(from)
	testkit.Check(t, err)
	return segment.NewSource(segment.NewLoader(options), heads, math.MaxInt64)
}

func firstSegment(t testing.TB, from *container.Source, threads int) *segment.Segment {
	t.Helper()
	s, err := newSource(t, from, segment.Options{Threads: threads}).Next()
	testkit.Check(t, err)
	return s
}

func fileSource(file []byte) *container.Source { return container.FileSource(bytes.NewReader(file)) }

// eachWay loads the first segment from a file and from a stream, for one thread and for several.
func eachWay(t *testing.T, file []byte, test func(s *segment.Segment)) {
	for _, threads := range []int{1, 3} {
		test(firstSegment(t, fileSource(file), threads))
		test(firstSegment(t, container.StreamSource(bytes.NewReader(file)), threads))
	}
}

func textOf(s *segment.Segment) (text []byte, err error) {
	err = s.Deliver(0, len(s.Blocks), func(e segment.Excerpt) error {
		text = append(text, e.Text...)
		return nil
	})
	return text, err
}

func blockText(s *segment.Segment, i int) []byte {
	return longText()[s.Blocks[i].Before.Bytes:][:s.Blocks[i].Text.Bytes]
}

func TestATaskGetsTheBlocksThatItWantsInOrder(t *testing.T) {
	skips := func(block int) bool { return block%7 == 3 }
	spares := func(block int) bool { return block%5 < 2 }
	eachWay(t, packLong(t), func(s *segment.Segment) {
		var got, want []byte
		processed := make([]int, s.Slots())
		task := segment.Task{From: 2, To: len(s.Blocks) - 1, Skips: skips}
		task.Wanted = func(worker, block int, _ []byte) bool {
			if skips(block) || worker >= s.Workers() {
				t.Errorf("worker %d has read block %d", worker, block)
			}
			return !spares(block)
		}
		task.Process = func(_, slot int, excerpts []segment.Excerpt) { processed[slot] = len(excerpts) }
		task.Deliver = func(slot int, excerpts []segment.Excerpt) error {
			if processed[slot] != len(excerpts) {
				t.Errorf("%d excerpts were processed, and %d delivered", processed[slot], len(excerpts))
			}
			for _, e := range excerpts {
				if !bytes.HasPrefix(longText()[e.Before.Bytes:], e.Text) || e.Before != container.Measure(longText()[:e.Before.Bytes]) {
					t.Errorf("the excerpt after %+v is out of place", e.Before)
				}
				got = append(got, e.Text...)
			}
			return nil
		}
		testkit.Check(t, s.Run(task))
		for i := task.From; i < task.To; i++ {
			if !skips(i) && !spares(i) {
				want = append(want, blockText(s, i)...)
			}
		}
		testkit.Same(t, "text", got, want)
	})
}

func TestAllTheTextBeforeAFaultIsDelivered(t *testing.T) {
	head := testkit.Segments(t, packLong(t))[0]
	for _, i := range []int{0, 20, len(head.Blocks) - 1} {
		end := head.BlocksOffset + head.Blocks[i].End()
		damaged := packLong(t)
		damaged[end-1] ^= 1
		for _, file := range [][]byte{damaged, packLong(t)[:end-1]} {
			eachWay(t, file, func(s *segment.Segment) {
				text, err := textOf(s)
				if !errors.Is(err, container.ErrCorrupt) {
					t.Errorf("block %d: got %v", i, err)
				}
				testkit.Same(t, "text", text, longText()[:head.Blocks[i].Before.Bytes])
			})
		}
	}
}

func TestAWrongTextChecksumFailsEveryTime(t *testing.T) {
	s := firstSegment(t, fileSource(packLong(t)), 2)
	s.TextSum++
	for range 2 {
		if _, err := textOf(s); !errors.Is(err, container.ErrCorrupt) {
			t.Errorf("got %v", err)
		}
	}
}

func TestSingleBlocksSurviveOtherTasks(t *testing.T) {
	s := firstSegment(t, fileSource(packLong(t)), 2)
	random := testkit.Random(1)
	for range 100 {
		i := random.IntN(7)
		block, err := s.Block(i)
		testkit.Check(t, err)
		testkit.Same(t, "block", block.Text, blockText(s, i))
		testkit.Check(t, s.Deliver(10, 10+random.IntN(3), func(segment.Excerpt) error { return nil }))
	}
}

func TestSegmentsOfAFileCanBeHeldTogether(t *testing.T) {
	text := longText()[:9000]
	source := newSource(t, fileSource(testkit.Layout{SegmentBytes: 1000}.Pack(t, text)), segment.Options{Threads: 2})
	var got []byte
	var held []*segment.Segment
	for {
		s, err := source.Next()
		if container.IsEnd(err) {
			break
		}
		testkit.Check(t, err)
		held = append(held, s)
		if len(held) < 3 {
			continue
		}
		for _, s := range held {
			part, err := textOf(s)
			testkit.Check(t, err)
			got = slices.Concat(got, part)
			s.Release()
		}
		held = nil
	}
	testkit.Same(t, "text", got, text)
}

func BenchmarkLoad(b *testing.B) {
	file := testkit.Layout{}.Pack(b, longText())
	loader := segment.NewLoader(segment.Options{Threads: 1})
	b.ReportAllocs()
	for b.Loop() {
		heads, err := container.NewReader(fileSource(file))
		testkit.Check(b, err)
		s, err := loader.Load(heads.Next)
		testkit.Check(b, err)
		s.Release()
	}
}

func BenchmarkDeliver(b *testing.B) {
	s := firstSegment(b, fileSource(testkit.Layout{}.Pack(b, longText())), 1)
	b.SetBytes(s.Text().Bytes)
	for b.Loop() {
		testkit.Check(b, s.Deliver(0, len(s.Blocks), func(segment.Excerpt) error { return nil }))
	}
}

func TestATaskCanGoOnPastDamagedBlocks(t *testing.T) {
	file := packLong(t)
	head := testkit.Segments(t, file)[0]
	want := bytes.Clone(longText())
	for _, i := range []int{0, 7, 8, len(head.Blocks) - 1} {
		block := head.Blocks[i]
		file[head.BlocksOffset+block.End()-1] ^= 1
		clear(want[block.Before.Bytes:][:block.Text.Bytes])
	}
	eachWay(t, file, func(s *segment.Segment) {
		var got []byte
		testkit.Check(t, s.Run(segment.Task{To: len(s.Blocks), GoesOn: true, Deliver: func(_ int, excerpts []segment.Excerpt) error {
			for _, e := range excerpts {
				got = append(got, e.Text...)
				if e.Loss != nil && errors.Is(e.Loss.Cause, container.ErrCorrupt) {
					got = append(got, make([]byte, e.Loss.Bytes)...)
				}
			}
			return nil
		}}))
		testkit.Same(t, "the text, with zeros for what is lost", got, want)
	})
}
