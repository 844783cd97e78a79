package segment_test

import (
	"bytes"
	"errors"
	"math"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

// loadHead loads a segment of which there is only the head, with one block.
func loadHead(t *testing.T, head container.Head, textBytes, packedBytes int64) error {
	head.Add(container.Block{Text: container.Extent{Bytes: textBytes, Open: true}, PackedBytes: packedBytes})
	file := append([]byte(container.Magic), container.Version)
	file = append(file, head.Section()...)
	heads, err := container.NewReader(container.FileSource(bytes.NewReader(file)))
	testkit.Check(t, err)
	_, err = segment.NewSource(segment.NewLoader(segment.Options{Threads: 1}), heads, math.MaxInt64).Next()
	return err
}

func TestABlockWithoutAModelGrowsByAtMost1024Bytes(t *testing.T) {
	for _, number := range []int64{segment.Stored, segment.Zstd, segment.Deflate} {
		head := container.Head{Method: number}
		testkit.Check(t, loadHead(t, head, 1<<20, 1<<20+1024))
		if err := loadHead(t, head, 1<<20, 1<<20+1025); !errors.Is(err, container.ErrLimit) {
			t.Errorf("method %d: got %v", number, err)
		}
		head.Model = []byte{0}
		if err := loadHead(t, head, 1, 1); !errors.Is(err, container.ErrCorrupt) {
			t.Errorf("method %d with a model: got %v", number, err)
		}
	}
}

func TestTheLimitsOfABlockOfWordsInFormat1(t *testing.T) {
	for _, c := range []struct {
		textBytes, packedBytes int64
		fits                   bool
	}{{128 << 10, 1, true}, {128<<10 + 1, 1, false}, {100, 700, true}, {100, 701, false}} {
		// A block that fits gets as far as the missing model.
		const words = 1
		err := loadHead(t, container.Head{Method: words}, c.textBytes, c.packedBytes)
		if errors.Is(err, container.ErrLimit) == c.fits {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestAnUnknownMethodIsNeverTakenForAnother(t *testing.T) {
	for _, number := range []int64{100, 256, 1 << 32, math.MaxInt64} {
		if err := loadHead(t, container.Head{Method: number}, 1, 1); !errors.Is(err, container.ErrUnsupported) {
			t.Errorf("method %d: got %v", number, err)
		}
	}
}
