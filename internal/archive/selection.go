package archive

import (
	"io/fs"
	"iter"
	"path"
)

type notHeldError struct{}

func (notHeldError) Error() string { return "not found in the archive" }
func (notHeldError) Unwrap() error { return fs.ErrNotExist }

// Lineage yields a clean path, and then each directory above it up to ".".
func Lineage(clean string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for p := clean; yield(p) && p != "."; {
			p = path.Dir(p)
		}
	}
}

// A Selection picks files by name, and directories with all that they hold.
type Selection struct {
	names []string
	// matched says of each name, once it is clean, whether it has picked anything.
	matched map[string]bool
}

// Select takes no names to mean everything.
func Select(names []string) *Selection {
	s := &Selection{names: names, matched: map[string]bool{}}
	for _, name := range names {
		s.matched[Clean(name)] = false
	}
	return s
}

// Picks takes a clean path, and notes which names it matches.
func (s *Selection) Picks(clean string) bool {
	if len(s.names) == 0 {
		return true
	}
	picked := false
	for p := range Lineage(clean) {
		if _, named := s.matched[p]; named {
			s.matched[p] = true
			picked = true
		}
	}
	return picked
}

// Misses yields each name that has picked nothing, with an error that says so.
func (s *Selection) Misses() iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		for _, name := range s.names {
			if !s.matched[Clean(name)] && !yield(name, notHeldError{}) {
				return
			}
		}
	}
}
