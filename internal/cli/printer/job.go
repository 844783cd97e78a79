package printer

import (
	"context"
	"errors"

	"github.com/mdz/mdz/pkg/mdz"
)

const (
	// In its turn a job passes its output on in pieces of spillBytes. Before that it keeps at most keptBytes.
	spillBytes = 32 << 10
	keptBytes  = 2 << 20
)

// A Job is a task under way, and what it has to say.
type Job struct {
	Name string
	// Buffer is lent to the task, and goes to the worker's next.
	Buffer *[]byte

	printer *Printer
	run     func(ctx context.Context, j *Job) error
	queue   *queue
	number  int
	hasTurn bool
	// room is how much output it may keep.
	room int

	// kept is output that has not been passed on, and notes are messages to follow it.
	kept  []byte
	notes []string
	// opensGroup says that kept starts with a file's first line, which a separator may have to precede.
	opensGroup        bool
	printed, selected bool
	err               error
}

// A Text is something to search.
type Text struct {
	// Search gets a nil report if only the count is wanted.
	Search func(report func(*mdz.Line) error) (mdz.Summary, error)
	// Named puts the job's name before each line.
	Named bool
	// Slow says that the text may have to be waited for.
	Slow bool
}

// errEnough ends the search of a binary file, of which only one match is mentioned.
var errEnough = errors.New("the search ended at a match in binary data")

// Print searches a text, and prints its lines and what is said of it as a whole.
func (j *Job) Print(text Text) (mdz.Summary, error) {
	w := j.newLineWriter(text)
	var report func(*mdz.Line) error
	if w.PrintsLines() {
		report = w.line
	}
	summary, err := text.Search(report)
	j.selected = summary.Selected > 0
	if errors.Is(err, errEnough) && !errors.Is(err, mdz.ErrCorrupt) {
		err = nil
	}
	// What is sound of a damaged file has been searched, so it has a count. It cannot be said to have no match.
	if err == nil || j.selected && errors.Is(err, mdz.ErrCorrupt) {
		w.finish(summary.Selected)
	}
	if w.withheld && w.MentionsBinary {
		j.Note("binary file matches")
	}
	return summary, err
}

// Note adds a message, which follows the job's name and comes after its output.
func (j *Job) Note(message string) { j.notes = append(j.notes, j.Name+": "+message) }

// TakeTurn waits until all earlier jobs have ended, and their output is written. It precedes work that may be slow.
func (j *Job) TakeTurn() error {
	if err := j.awaitTurn(); err != nil {
		return err
	}
	j.printer.flush()
	return nil
}

func (j *Job) awaitTurn() error {
	if j.hasTurn {
		return nil
	}
	err := j.queue.awaitTurn(j.number)
	j.hasTurn = err == nil
	j.room = spillBytes
	return err
}

// spill passes on the output so far, and then more, which is not copied.
func (j *Job) spill(more []byte) error {
	if err := j.awaitTurn(); err != nil {
		return err
	}
	j.passOn()
	if j.printer.write(more); j.printer.over {
		return errOver
	}
	return nil
}

func (j *Job) passOn() {
	p := j.printer
	if j.opensGroup && p.printed {
		p.write(p.style.groupSeparator)
	}
	p.printed = p.printed || j.printed
	p.write(j.kept)
	j.opensGroup = false
	j.kept = j.kept[:0]
}

// end is called in the job's turn.
func (j *Job) end() {
	p, o := j.printer, &j.printer.options
	j.passOn()
	if cap(j.kept) > 2*spillBytes {
		j.kept = nil
	}
	if o.isWatched() || o.LineBuffered || len(j.notes) > 0 || j.err != nil {
		p.flush()
	}
	for _, note := range j.notes {
		o.Say(note)
	}
	if j.err != nil && !p.over {
		p.Failed = true
		o.Complain(j.Name, j.err)
	}
	p.Selected = p.Selected || j.selected
	p.over = p.over || o.Quiet && p.Selected
}
