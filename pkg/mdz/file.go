package mdz

import (
	"io"
	"sort"
	"sync/atomic"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
)

// A File gives random access to the text of a compressed file. It reads only
// the index, and the vocabularies and blocks that a call needs.
//
// It is safe for concurrent use. Calls run at the same time in up to eight segments, while those
// in one segment take turns. A slow writer holds up no other call. It also keeps up to 128 MiB of the vocabularies
// and blocks that were used last, and the memory of two segments for reuse. A memory limit lowers these numbers.
type File struct {
	settings settings
	sections *container.Reader
	index    []container.IndexEntry
	// before[i] is the text before segment i, and its last element is all the text.
	before   []container.Extent
	segments *segment.Cache

	packedBytes int64
	loader      *segment.Loader
	headWasRead []atomic.Bool
}

// Open reads the index of the size bytes in r.
func Open(r io.ReaderAt, size int64, options ...Option) (*File, error) {
	f, err := OpenPartial(r, size, options...)
	if err != nil {
		return nil, err
	}
	return f, nil
}

// OpenPartial is [Open] for a file whose end may be missing or damaged, as when a member is still
// being appended. It returns the same error, but with it a File whose text is all that comes before
// the fault. The File is nil only if no segment comes before the fault, or if the error is r's own.
func OpenPartial(r io.ReaderAt, size int64, options ...Option) (*File, error) {
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	sections, err := container.NewReader(container.FileSource(io.NewSectionReader(r, 0, size)))
	if err != nil {
		return nil, err
	}
	index, fault := sections.Index(size)
	if fault != nil && len(index) == 0 {
		return nil, fault
	}
	f := newFile(s, sections, index, size)
	if fault != nil {
		if err := f.endAtCut(); err != nil {
			return nil, err
		}
	}
	return f, fault
}

func newFile(s settings, sections *container.Reader, index []container.IndexEntry, size int64) *File {
	f := &File{settings: s, sections: sections, packedBytes: size, index: index, before: make([]container.Extent, len(index)+1)}
	for i, entry := range index {
		f.before[i+1] = f.before[i].Then(entry.Text)
	}
	f.headWasRead = make([]atomic.Bool, len(index))
	f.loader = segment.NewLoader(s.loading(method.Little))
	f.segments = segment.NewCache(f.loader, f.head)
	return f
}

// endAtCut leaves out the last segment's blocks that the file ends before.
func (f *File) endAtCut() error {
	last := len(f.index) - 1
	sound, err := f.textWithin(last, f.packedBytes)
	if err != nil && !container.IsBadInput(err) {
		return err
	}
	f.before[last+1] = f.before[last].Then(sound)
	return nil
}

func (f *File) head(a *arena.Arena, i int) (*container.Segment, error) {
	f.headWasRead[i].Store(true)
	return f.sections.At(a, f.index[i], f.before[i])
}

// textWithin returns the text of those blocks of segment i that lie whole in the first size bytes of the file.
func (f *File) textWithin(i int, size int64) (container.Extent, error) {
	head, err := f.head(new(arena.Arena), i)
	if err != nil {
		return container.Extent{}, err
	}
	for _, block := range head.Blocks {
		if head.BlocksOffset+block.End() > size {
			return block.Before, nil
		}
	}
	return head.Text(), nil
}

// Size returns the length of the text.
func (f *File) Size() int64 { return f.before[len(f.index)].Bytes }

// Lines returns the number of lines. A last line without a newline counts.
func (f *File) Lines() int64 { return f.before[len(f.index)].Lines() }

// segmentAt returns the segment that holds the byte at offset, which is below Size.
func (f *File) segmentAt(offset int64) int {
	return sort.Search(len(f.index), func(i int) bool { return f.before[i+1].Bytes > offset })
}
