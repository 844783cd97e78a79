package mdz

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/mdz/mdz/internal/archive/sift"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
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
// the text, which stays valid, to [Searcher.SearchText] for its lines.
//
// It stops with the first error from visit or ctx. In the summary, Selected counts the texts.
func (s *Searcher) MatchingFiles(ctx context.Context, a *Archive, filter FileFilter, visit func(name string, text io.Reader) error) (Summary, error) {
	sifter, err := a.newSifter(filter)
	if err != nil {
		return Summary{}, err
	}
	sifter.Workers = segment.NewLoader(s.settings.loading(method.Little)).Workers()
	sifter.HeldBytes = min(maxHeldBytes, cmp.Or(s.settings.memoryLimit, MemoryLimit())/heldShare)
	sifter.MaxBytes = s.settings.maxOutput
	if err := s.settings.allowOutput(sifter.To - sifter.From); err != nil {
		return Summary{}, err
	}
	sifter.Needs = s.query.Needs()
	sifter.Plan = a.file.plan(segment.Wish{Query: s.indexQuery()})

	// A trial may see only a part of a file, so it leaves it to the real search to skip binary ones.
	trial := *s
	trial.query.SkipBinary = false
	trial.query.Before = 0
	trial.query.After = 0
	trial.query.MaxCount = 1
	var triedNotUTF8 atomic.Bool
	judge := func(summary Summary, err error) (bool, error) {
		if summary.NotUTF8 {
			triedNotUTF8.Store(true)
		}
		return summary.Selected > 0, err
	}
	sifter.TryBytes = func(ctx context.Context, text []byte) (bool, error) {
		return judge(trial.searchBytes(ctx, text, nil))
	}
	sifter.TryReader = func(ctx context.Context, text io.Reader) (bool, error) {
		return judge(trial.SearchText(ctx, text, nil))
	}

	var texts int64
	sievedNotUTF8, err := sifter.Run(ctx, func(f sift.File) error {
		if f.Text != nil {
			texts++
		}
		return visit(f.Path, f.Text)
	})
	skippedNotUTF8 := sifter.Plan != nil && sifter.Plan.NotUTF8 && sifter.Needs.BeyondASCII
	return Summary{Selected: texts, NotUTF8: skippedNotUTF8 || sievedNotUTF8 || triedNotUTF8.Load()}, err
}

// A file is held in memory while it waits for its turn, if it takes at most this share of the limit, and at most this much.
const (
	heldShare    = 512
	maxHeldBytes = 1 << 20
)

func (a *Archive) newSifter(filter FileFilter) (*sift.Sifter, error) {
	f := a.file
	sifter := &sift.Sifter{Table: a.tree.Table, Text: f, Segments: f.segments, To: f.Size(), Wanted: filter.Wanted, All: filter.All}
	if filter.Shards != 0 {
		if filter.Shard < 1 || filter.Shard > filter.Shards {
			return nil, fmt.Errorf("%w: shard %d of %d", ErrOption, filter.Shard, filter.Shards)
		}
		sifter.From, sifter.To = parallel.Share(f.Size(), filter.Shard-1, filter.Shards)
	}
	if filter.Wanted == nil {
		sifter.Wanted = func(string) bool { return true }
	}
	for _, before := range f.before {
		sifter.Starts = append(sifter.Starts, before.Bytes)
	}
	return sifter, nil
}
