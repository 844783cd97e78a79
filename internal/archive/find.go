package archive

import (
	"errors"
	"fmt"
	"hash/maphash"
	"io/fs"
	"slices"
	"strings"
	"sync"
)

// maxLinks limits a chain of links, hard or symbolic.
const maxLinks = 255

var errTooManyLinks = errors.New("too many levels of links")

// A finder says which chunks may hold a key. A key is a path, or a path and a slash for all that lies beneath it.
//
// The chunks' bounds answer a few questions at no cost in advance. They answer
// badly if the tar file is in no order, and slowly if it is vast. So once they
// have cost as much as reading the whole table, an index of hashes takes over.
type finder struct {
	mu sync.Mutex
	// spent counts the bounds compared and the entries of the chunks that they passed.
	spent int
	seed  maphash.Seed
	// places is in order. Each is a key's hash, with the number of a chunk in its low chunkBits.
	places []uint64
}

const (
	chunkBits = 28
	chunkMask = 1<<chunkBits - 1
)

// chunksWith returns the chunks that may hold a key, in order.
func (t *Table) chunksWith(key string) ([]int, error) {
	f := &t.finder
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.places == nil && f.spent > 2*maxChunkEntries*(len(t.chunks)+cachedChunks) {
		if err := f.index(t); err != nil {
			return nil, err
		}
	}
	var found []int
	if f.places != nil && key != "" {
		hash := maphash.String(f.seed, key) &^ chunkMask
		at, _ := slices.BinarySearch(f.places, hash)
		for ; at < len(f.places) && f.places[at]&^chunkMask == hash; at++ {
			found = append(found, int(f.places[at]&chunkMask))
		}
		return found, nil
	}
	short := bound(key)
	isPrefix := key == "" || strings.HasSuffix(key, "/")
	for i := range t.chunks {
		c := &t.chunks[i]
		if short <= c.high && (short >= c.low || isPrefix && strings.HasPrefix(c.low, short)) {
			found = append(found, i)
		}
	}
	if f.places == nil {
		f.spent += len(t.chunks) + len(found)*maxChunkEntries
	}
	return found, nil
}

func (f *finder) index(t *Table) error {
	f.seed = maphash.MakeSeed()
	places := make([]uint64, 0, min(t.count(), 1<<20))
	var own []uint64
	var hash maphash.Hash
	hash.SetSeed(f.seed)
	for i := range t.chunks {
		entries, err := t.entries(i)
		if err != nil {
			return err
		}
		own = own[:0]
		for j := range entries {
			hash.Reset()
			for part := range strings.SplitAfterSeq(entries[j].Path, "/") {
				_, _ = hash.WriteString(part) // It cannot fail.
				own = append(own, hash.Sum64()&^chunkMask|uint64(i))
			}
		}
		slices.Sort(own)
		places = append(places, slices.Compact(own)...)
	}
	slices.Sort(places)
	f.places = places
	return nil
}

// lastBefore returns the last entry with a path that starts before a place in the text, or nil.
func (t *Table) lastBefore(path string, place int64) (*Entry, error) {
	chunks, err := t.chunksWith(path)
	if err != nil {
		return nil, err
	}
	for _, i := range slices.Backward(chunks) {
		if t.chunks[i].start >= place {
			continue
		}
		entries, err := t.entries(i)
		if err != nil {
			return nil, err
		}
		for j := len(entries) - 1; j >= 0; j-- {
			if e := &entries[j]; e.Start < place && e.Path == path {
				return e, nil
			}
		}
	}
	return nil, nil
}

// Origin returns the entry that a hard link is another name for. Any other entry is its own origin.
func (t *Table) Origin(e *Entry) (*Entry, error) {
	for range maxLinks {
		if e.Kind != HardLink {
			return e, nil
		}
		target, err := t.lastBefore(Clean(e.Link), e.Start)
		if err != nil {
			return nil, err
		}
		if target == nil || target.Kind == Directory {
			return nil, danglingError(e.Link)
		}
		e = target
	}
	return nil, errTooManyLinks
}

// ContentOf returns the entry whose bytes the unpacked tree has at e's path,
// or nil if e leaves no regular file there.
func (t *Table) ContentOf(e *Entry) (*Entry, error) {
	if t.Replaced(e) {
		return nil, nil
	}
	origin, err := t.Origin(e)
	switch {
	case isDangling(err):
		return nil, nil
	case err != nil || !origin.HasContent():
		return nil, err
	default:
		return origin, nil
	}
}

// A danglingError holds the target of a hard link that leads to no file.
type danglingError string

func (e danglingError) Error() string {
	return fmt.Sprintf("is a hard link to %s, which is no earlier file of the archive", string(e))
}

func (danglingError) Unwrap() error { return fs.ErrNotExist }

// isDangling does not go by fs.ErrNotExist, since a source may fail with that too.
func isDangling(err error) bool { return errors.As(err, new(danglingError)) }

// beneath visits the entries whose paths start with a prefix, in order, until visit returns false.
func (t *Table) beneath(prefix string, visit func(*Entry) bool) error {
	chunks, err := t.chunksWith(prefix)
	if err != nil {
		return err
	}
	for _, i := range chunks {
		entries, err := t.entries(i)
		if err != nil {
			return err
		}
		for j := range entries {
			if e := &entries[j]; strings.HasPrefix(e.Path, prefix) && !visit(e) {
				return nil
			}
		}
	}
	return nil
}
