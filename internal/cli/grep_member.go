package cli

import (
	"context"
	"io"
	"iter"

	"github.com/mdz/mdz/pkg/mdz"
)

// A member is a file in an archive.
type member struct {
	name string
	// search may be called on any thread, beside that of other members. It is nil for a member that
	// is known to have no selected line. Its report is nil if only the count is wanted.
	search func(ctx context.Context, report func(*mdz.Line) error) (mdz.Summary, error)
}

func (g *grep) memberOf(name string, text io.Reader) member {
	return member{name: name, search: func(ctx context.Context, report func(*mdz.Line) error) (mdz.Summary, error) {
		return g.searcher.SearchText(ctx, filling{text}, report)
	}}
}

// namesEveryFile tells whether something is printed even for a file with no selected line.
func (g *grep) namesEveryFile() bool {
	return !g.quiet && (g.list == listOthers || g.count && g.list == listNothing)
}

// searchMembers prints what a search of the unpacked tree would. An error from members ends the archive.
func (j *job) searchMembers(ctx context.Context, members iter.Seq2[member, error]) error {
	if err := j.takeTurnAndFlush(); err != nil {
		return err
	}
	prefix := ""
	if j.several || j.recursive {
		prefix = j.task.name + "/"
	}
	var failure error
	j.runTasks(ctx, j.threads(), func(yield func(task) bool) {
		for m, err := range members {
			if err != nil {
				failure = err
				return
			}
			saysNothing := m.search == nil && !j.namesEveryFile()
			if !saysNothing && j.wantsMember(m.name) && !yield(m.task(prefix)) {
				return
			}
		}
	})
	return failure
}

func (m member) task(prefix string) task {
	return task{name: prefix + m.name, run: func(ctx context.Context, j *job) error {
		const inTree = true
		return j.print(j.newPrinter(j.showsName(inTree)), func(report func(*mdz.Line) error) (mdz.Summary, error) {
			if m.search == nil {
				return mdz.Summary{}, nil
			}
			return m.search(ctx, report)
		})
	}}
}
