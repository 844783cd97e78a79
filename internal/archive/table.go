package archive

import (
	"cmp"
	"hash/maphash"
	"io"
	"iter"
	"slices"
	"sort"
	"sync"

	"github.com/mdz/mdz/internal/container/checksum"
)

// cachedChunks is how many chunks are kept unpacked. Each takes about 80 KB.
const cachedChunks = 64

// A Table lists the entries of a tar file. It unpacks a chunk of them when that
// is needed. It is safe for concurrent use, and the entries that it gives must not be changed.
type Table struct {
	text   io.ReaderAt
	size   int64
	chunks []chunk
	// replaced holds, in order, the Start of each entry whose path comes again later.
	replaced []int64
	// fault says why the entries stop before the text does.
	fault error
	// missesPacked says that mdz 1.1 stored the table, or a part of it.
	missesPacked bool

	finder finder

	mu sync.Mutex
	// cache has the chunk that was used last at its end.
	cache []unpacked
}

type unpacked struct {
	chunk   int
	entries []Entry
}

// Fault returns the error that kept a scan from reaching the end of the text, if one did.
func (t *Table) Fault() error { return t.fault }

// MarksPacked reports whether every file that starts as a compressed one does is Opaque.
func (t *Table) MarksPacked() bool { return !t.missesPacked }

// All yields every entry in the order of the tar file. An error ends it.
func (t *Table) All() iter.Seq2[*Entry, error] {
	return func(yield func(*Entry, error) bool) {
		for e, err := range t.stored() {
			if !yield(e, err) || err != nil {
				return
			}
		}
		if t.fault != nil {
			yield(nil, t.fault)
		}
	}
}

func (t *Table) stored() iter.Seq2[*Entry, error] {
	return t.Between(0, t.size, func(_, _ int64) bool { return true })
}

// Between yields the entries that start in a range of the text. It may leave out
// those in a run of text that is not wanted, unless they are hard links or Opaque.
func (t *Table) Between(from, to int64, wanted func(from, to int64) bool) iter.Seq2[*Entry, error] {
	return func(yield func(*Entry, error) bool) {
		for i := t.chunkAt(from); i < len(t.chunks) && t.chunks[i].start < to; i++ {
			if c := &t.chunks[i]; !c.elsewhere && !wanted(max(from, c.start), c.end) {
				continue
			}
			entries, err := t.entries(i)
			if err != nil {
				yield(nil, err)
				return
			}
			for j := range entries {
				if e := &entries[j]; e.Start >= from && e.Start < to && !yield(e, nil) {
					return
				}
			}
		}
	}
}

// Touching returns the entries whose headers or content may lie in a range of the text.
func (t *Table) Touching(from, to int64) ([]*Entry, error) {
	var found []*Entry
	for i := t.chunkAt(from); i < len(t.chunks) && t.chunks[i].start < to; i++ {
		entries, err := t.entries(i)
		if err != nil {
			return found, err
		}
		for j := range entries {
			e := &entries[j]
			end := t.chunks[i].end
			switch {
			case e.Kind != Sparse:
				end = e.Offset + e.Size
			case j+1 < len(entries):
				end = entries[j+1].Start
			}
			if e.Start < to && end > from {
				found = append(found, e)
			}
		}
	}
	return found, nil
}

// chunkAt returns the first chunk that ends after a place in the text.
func (t *Table) chunkAt(offset int64) int {
	return sort.Search(len(t.chunks), func(i int) bool { return t.chunks[i].end > offset })
}

func (t *Table) entries(i int) ([]Entry, error) {
	if entries := t.cached(i); entries != nil {
		return entries, nil
	}
	entries, err := t.load(&t.chunks[i])
	if err != nil {
		return nil, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.cache) == cachedChunks {
		t.cache = slices.Delete(t.cache, 0, 1)
	}
	t.cache = append(t.cache, unpacked{i, entries})
	return entries, nil
}

func (t *Table) cached(i int) []Entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	for at, u := range slices.Backward(t.cache) {
		if u.chunk == i {
			t.cache = append(slices.Delete(t.cache, at, at+1), u)
			return u.entries
		}
	}
	return nil
}

func (t *Table) load(c *chunk) (entries []Entry, err error) {
	packed, err := readAll(c.packed)
	switch {
	case err != nil:
	case checksum.Of(packed) == c.sum:
		entries, err = c.unpack(packed)
	default:
		entries, err = t.rescan(c)
		// Whoever stored the table may have known fewer kinds of opaque file.
		rescanned := *c
		rescanned.elsewhere = slices.ContainsFunc(entries, func(e Entry) bool { return e.textElsewhere() })
		c = &rescanned
	}
	if err == nil && !c.describes(entries) {
		return nil, invalid("a chunk that does not match its directory")
	}
	return entries, err
}

// rescan takes the entries of a damaged chunk from their headers.
func (t *Table) rescan(c *chunk) (entries []Entry, err error) {
	names := 0
	err = newScanner(io.NewSectionReader(t.text, c.start, c.end-c.start), c.start).each(func(e Entry) error {
		names += len(e.Name) + len(e.Link)
		if len(entries) == c.count || names > maxChunkNames {
			return invalid("a chunk that does not match the text")
		}
		entries = append(entries, e)
		return nil
	})
	return entries, err
}

// Replaced reports whether a later entry has the same path, and so takes this one's place when the archive is unpacked.
func (t *Table) Replaced(e *Entry) bool {
	_, found := slices.BinarySearch(t.replaced, e.Start)
	return found
}

// findReplaced compares hashes rather than paths, to hold little of each entry.
// They have 128 bits and random seeds, so that neither chance nor design makes two alike.
func (t *Table) findReplaced() error {
	type hashed struct {
		high, low uint64
		start     int64
	}
	all := make([]hashed, 0, min(t.count(), 1<<20))
	highSeed, lowSeed := maphash.MakeSeed(), maphash.MakeSeed()
	for e, err := range t.stored() {
		if err != nil {
			return err
		}
		all = append(all, hashed{maphash.String(highSeed, e.Path), maphash.String(lowSeed, e.Path), e.Start})
	}
	slices.SortFunc(all, func(a, b hashed) int {
		return cmp.Or(cmp.Compare(a.high, b.high), cmp.Compare(a.low, b.low), cmp.Compare(a.start, b.start))
	})
	t.replaced = nil
	for i := 1; i < len(all); i++ {
		if all[i-1].high == all[i].high && all[i-1].low == all[i].low {
			t.replaced = append(t.replaced, all[i-1].start)
		}
	}
	slices.Sort(t.replaced)
	return nil
}

func (t *Table) count() int {
	n := 0
	for i := range t.chunks {
		n += t.chunks[i].count
	}
	return n
}
