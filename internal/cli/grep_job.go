package cli

import (
	"errors"
	"fmt"

	"github.com/mdz/mdz/pkg/mdz"
)

const (
	// In its turn a job passes its output on in pieces of spillBytes. Before that it keeps at most keptBytes.
	spillBytes = 32 << 10
	keptBytes  = 2 << 20
)

// A job is a task under way, and what it has to say.
type job struct {
	*grep
	task    task
	queue   *queue
	number  int
	hasTurn bool
	// room is how much output it may keep.
	room int
	// content is the worker's buffer for a small file.
	content *[]byte

	// kept is output that has not been passed on, and note is a message to follow it.
	kept []byte
	note string
	// opensGroup says that kept starts with a file's first line, which a separator may have to precede.
	opensGroup        bool
	printed, selected bool
	err               error
}

// A searchFunc searches one text. Its report is nil if only the count is wanted.
type searchFunc func(report func(*mdz.Line) error) (mdz.Summary, error)

// An accessError says that a file could not be opened, which -s keeps quiet about.
type accessError struct{ error }

func (e accessError) Unwrap() error { return e.error }

// errEnough ends the search of a binary file, of which only one match is mentioned.
var errEnough = errors.New("enough")

// print runs a search, and prints its lines and what is said of the text as a whole.
func (j *job) print(p *printer, search searchFunc) error {
	var report func(*mdz.Line) error
	if j.printsLines() {
		report = p.line
	}
	var summary mdz.Summary
	var err error
	if j.maxCount != 0 {
		summary, err = search(report)
	}
	j.selected = summary.Selected > 0
	if err != nil && !errors.Is(err, errEnough) {
		return err
	}
	p.finish(summary.Selected)
	switch {
	case p.withheld && j.binaryFiles == binaryMentioned:
		j.note = j.task.name + ": binary file matches"
	case !j.selected && summary.NotUTF8 && !j.quiet && !j.silent:
		j.note = fmt.Sprintf("%s: no match, but the text is not UTF-8; name its encoding, as in --encoding windows-1252", j.task.name)
	}
	return nil
}

// takeTurn waits until all earlier jobs have ended.
func (j *job) takeTurn() error {
	if j.hasTurn {
		return nil
	}
	err := j.queue.awaitTurn(j.number)
	j.hasTurn = err == nil
	j.room = spillBytes
	return err
}

// takeTurnAndFlush precedes work that may be slow, which earlier output should not wait for.
func (j *job) takeTurnAndFlush() error {
	if err := j.takeTurn(); err != nil {
		return err
	}
	j.results.flush()
	return nil
}

// spill passes on the output so far, and then more, which is not copied.
func (j *job) spill(more []byte) error {
	if err := j.takeTurn(); err != nil {
		return err
	}
	j.passOn()
	if j.results.write(more); j.results.over {
		return errOver
	}
	return nil
}

func (j *job) passOn() {
	r := &j.results
	if j.opensGroup && r.printed {
		r.write(j.style.groupSeparator)
	}
	r.printed = r.printed || j.printed
	r.write(j.kept)
	j.opensGroup = false
	j.kept = j.kept[:0]
}

// end is called in the job's turn.
func (j *job) end() {
	r := &j.results
	j.passOn()
	if cap(j.kept) > 2*spillBytes {
		j.kept = nil
	}
	if j.style.watched || j.lineBuffered || j.note != "" || j.err != nil {
		r.flush()
	}
	if j.note != "" {
		say(j.note)
	}
	if j.err != nil && !r.over {
		r.failed = true
		if _, ofAccess := errors.AsType[accessError](j.err); !ofAccess || !j.silent {
			complain(j.task.name, j.err)
		}
	}
	r.selected = r.selected || j.selected
	r.over = r.over || j.quiet && r.selected
}
