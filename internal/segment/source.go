package segment

import (
	"fmt"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
)

// Heads gives the heads of a file's segments in order, and then io.EOF.
type Heads interface {
	// Next returns a head, which may live in the arena.
	Next(*arena.Arena) (*container.Segment, error)
	// Seekable reports whether the blocks of a segment can still be read after a later call of Next.
	Seekable() bool
}

// A Source gives the loaded segments of a file, in order.
type Source struct {
	loader  *Loader
	heads   Heads
	maxText int64
}

// NewSource refuses a segment that would take the text past maxText bytes, before it is loaded.
func NewSource(loader *Loader, heads Heads, maxText int64) *Source {
	return &Source{loader: loader, heads: heads, maxText: maxText}
}

// Seekable reports whether a segment can still be unpacked after a later call of Next.
func (s *Source) Seekable() bool { return s.heads.Seekable() }

// MayOverlap reports whether the next segment may be loaded while one is still in use: the file
// allows that, and there are the thread and the memory for it.
func (s *Source) MayOverlap() bool {
	return s.Seekable() && s.loader.Workers() > 1 && s.loader.plan.segments > 1
}

// Next returns the next segment, which the caller releases, or io.EOF after the last.
func (s *Source) Next() (*Segment, error) {
	return s.loader.Load(func(a *arena.Arena) (*container.Segment, error) {
		head, err := s.heads.Next(a)
		if err != nil {
			return nil, err
		}
		return head, AllowText(head.Before.Bytes+head.Text().Bytes, s.maxText)
	})
}

// AllowText returns an error if n bytes of text are more than the most that is allowed.
func AllowText(n, most int64) error {
	if n > most {
		return fmt.Errorf("%w: the text is longer than the %d bytes allowed", container.ErrLimit, most)
	}
	return nil
}
