package mdz

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/search/tree"
	"github.com/mdz/mdz/internal/segment"
)

// A FileFilter says which files of an archive [Searcher.MatchingFiles] visits.
type FileFilter struct {
	// Wanted, if set, picks files by their names in the tree. It is called on several goroutines at once.
	Wanted func(name string) bool
	// All also visits the files that have no selected line, with a nil text.
	All bool
	// Shards, unless it is 0, cuts the archive in that many runs of whole files. Shard picks one, counting from 1.
	Shard, Shards int
}

// MatchingFiles visits the regular files of an archive in which the query may select a line, in
// the order of the tar file. It leaves out none that has one, and passes very few in vain. Give
// the text, which stays valid, to [Searcher.SearchText] for its lines. A file that is itself
// compressed is always visited, and its text is the bytes that the archive holds. With times or fields in the
// query every file is, since only its own search can tell whether it has any.
//
// It stops with the first error from visit or ctx, and goes on past damage as [Searcher.Search] does. In the summary, Selected counts the texts.
func (s *Searcher) MatchingFiles(ctx context.Context, a *Archive, filter FileFilter, visit func(name string, text io.Reader) error) (Summary, error) {
	t := tree.Search{
		Query: s.query, Table: a.tree.Table, Text: a.tree.Text, To: a.tree.Text.Size(), Wanted: filter.Wanted, All: filter.All,
		HeldBytes: min(maxHeldBytes, cmp.Or(s.settings.memoryLimit, MemoryLimit())/heldShare), MaxBytes: s.settings.maxOutput,
	}
	if filter.Shards != 0 {
		if filter.Shard < 1 || filter.Shard > filter.Shards {
			return Summary{}, fmt.Errorf("%w: shard %d of %d", ErrOption, filter.Shard, filter.Shards)
		}
		t.From, t.To = parallel.Share(t.To, filter.Shard-1, filter.Shards)
	}
	if t.Wanted == nil {
		t.Wanted = func(string) bool { return true }
	}
	if a.file != nil {
		if err := s.settings.allowOutput(t.To - t.From); err != nil {
			return Summary{}, err
		}
	}
	if a.file != nil && !s.query.HasTests() {
		loader := s.loaders.Get().(*segment.Loader)
		defer s.loaders.Put(loader)
		t.Packed = new(a.file.planned(loader))
	}
	var texts int64
	t.Found = func(name string, text io.Reader) error {
		if text != nil {
			texts++
		}
		return visit(name, text)
	}
	notUTF8, err := t.Run(ctx)
	return Summary{Selected: texts, NotUTF8: notUTF8}, err
}

// A file is held in memory while it waits for its turn, if it takes at most this share of the limit, and at most this much.
const (
	heldShare    = 512
	maxHeldBytes = 1 << 20
)
