package segment

import (
	"errors"
	"fmt"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/fallback"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words"
)

// The numbers by which a segment's head names its method.
const (
	Stored int64 = iota
	Format1Words
	Zstd
	Deflate
	Words
)

const format1BlockBytes = 1 << 20

type registered struct {
	method.Method
	name string
	// since is the first version of the format that has the method.
	since int
}

// methods is the one place that knows them all.
var methods = [...]registered{
	Stored:       {fallback.Stored{}, "stored", 1},
	Format1Words: {words.Format1{}, "words", 1},
	Zstd:         {fallback.Zstd{}, "zstd", 1},
	Deflate:      {fallback.Deflate{}, "deflate", 1},
	Words:        {words.Method{Fallback: fallback.Zstd{}}, "words", 2},
}

// methodOf returns the segment's method, having checked its blocks against that method's limits.
func methodOf(s *container.Segment) (*registered, error) {
	if s.Method >= int64(len(methods)) {
		return nil, container.Fault(container.ErrUnsupported, s.Offset, fmt.Sprintf("segment method %d needs a newer mdz", s.Method))
	}
	m := &methods[s.Method]
	if s.Version < m.since {
		return nil, container.Corrupt(s.Offset, fmt.Sprintf("format %d has no method %d", s.Version, s.Method))
	}
	for i := range s.Blocks {
		b := &s.Blocks[i]
		if !m.Fits(b.Text.Bytes, b.PackedBytes) || s.Version == 1 && b.Text.Bytes > format1BlockBytes {
			return nil, container.Fault(container.ErrLimit, s.Offset, "a block is too large")
		}
	}
	return m, nil
}

// modelFault gives a method's complaint about a model its kind and its place in the file.
func modelFault(s *container.Segment, err error) error {
	kind := container.ErrCorrupt
	switch {
	case errors.Is(err, method.ErrLimit):
		kind = container.ErrLimit
	case errors.Is(err, method.ErrUnsupported):
		kind = container.ErrUnsupported
	}
	return container.Fault(kind, s.Offset, err.Error())
}
