package cli

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/mdz/mdz/internal/cli/printer"
	"github.com/mdz/mdz/internal/cli/walk"
	"github.com/mdz/mdz/pkg/mdz"
)

// printSelected is grep -ah for every line, with cat's parts and exit status.
func (c *catFlags) printSelected(ctx context.Context, names []string) (err error) {
	g := &grep{grepFlags: grepFlags{query: c.selection, reading: c.reading, names: new(false), label: standardInputName, maxCount: notGiven}}
	g.files.Directories = walk.Read
	g.several = len(names) > 1
	g.query.NoPlaces = true
	switch part := c.part.(type) {
	case firstLines:
		g.query.MaxCount = max(1, int64(part))
	case shard:
		g.shard = part
	case byteRange, lineRange:
		return errors.New("--bytes and --lines exclude --since, --until and --where; use --head, --tail or --shard")
	}
	if g.searcher, err = mdz.NewSearcher(g.query, c.reading.options()...); err != nil {
		return err
	}
	g.noteOutputFile()

	var outcome inputs
	options := printer.Options{BinaryAsText: true, Say: say}
	if isTerminal(os.Stdout) {
		options.Escape = printable // Lines from a pipe are then shown as they come.
	}
	options.Complain = func(name string, err error) {
		if !errors.Is(err, errHeadComplete) {
			outcome.fail(name, err)
		}
	}
	for task := range g.fileTasks(names) {
		out, finish := c.partWriter(standardOutput())
		g.printer = printer.New(out, options)
		g.printer.Run(ctx, 1, slices.Values([]printer.Task{task}))
		if err := finish(); err != nil {
			outcome.fail(task.Name, err)
		}
		if outcome.stopped {
			break
		}
	}
	return outcome.status()
}

// partWriter passes on the part of one file's selected lines that is asked for. It may hold them until finish is called.
func (c *catFlags) partWriter(out io.Writer) (_ io.Writer, finish func() error) {
	switch part := c.part.(type) {
	case firstLines:
		out = &headWriter{out: out, lines: int64(part)}
	case lastLines:
		tail := &tailWriter{most: int64(part)}
		return tail, func() error {
			_, err := tail.kept.WriteTo(out)
			return err
		}
	}
	return out, func() error { return nil }
}

// A tailWriter keeps the last lines that it is given.
type tailWriter struct {
	kept        bytes.Buffer
	lines, most int64
}

func (w *tailWriter) Write(p []byte) (int, error) {
	w.kept.Write(p)
	for w.lines += int64(bytes.Count(p, []byte{'\n'})); w.lines > w.most; w.lines-- {
		w.kept.Next(bytes.IndexByte(w.kept.Bytes(), '\n') + 1)
	}
	return len(p), nil
}
