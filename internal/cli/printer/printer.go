// Package printer writes the results of searches as GNU grep does. Several files are
// searched at once, and their lines and messages come out in the order of the files.
package printer

import (
	"bufio"
	"io"
)

// A Listing replaces the lines with the names of files.
type Listing int

// The listings.
const (
	ListNothing Listing = iota
	ListMatching
	ListOthers
)

// Options say what is printed. Most are grep's flags.
type Options struct {
	List                                          Listing
	Count, Quiet, OnlyMatching, JSON              bool
	Numbers, Offsets, NullAfterName, LineBuffered bool
	Invert, NullData, Colour                      bool
	// BinaryAsText prints lines that are not UTF-8. Otherwise MentionsBinary says that they were withheld.
	BinaryAsText, MentionsBinary bool
	// GroupSeparator, unless it is nil, is the line between groups of context.
	GroupSeparator *string
	// Escape is nil unless someone is watching the output. It then makes the name of a file safe to show.
	Escape func(name string) string

	// Say and Complain write a message, and the failure of a file or, with no name, of the output.
	Say      func(message string)
	Complain func(name string, err error)
}

// PrintsLines is false if only counts or names are printed, or nothing.
func (o *Options) PrintsLines() bool { return !o.Quiet && !o.Count && o.List == ListNothing }

// NamesEveryFile tells whether something is printed even for a file with no selected line.
func (o *Options) NamesEveryFile() bool {
	return !o.Quiet && (o.List == ListOthers || o.Count && o.List == ListNothing)
}

func (o *Options) isWatched() bool { return o.Escape != nil }

// A Printer is the output, and what decides the exit status. Only the job whose turn it is changes it.
type Printer struct {
	// Selected says that some file has had a selected line, and Failed that some file or the output has had an error.
	Selected, Failed bool

	options Options
	style   style
	out     *bufio.Writer
	// printed says that some file has had a line, so that a separator may be due.
	printed bool
	// over says that no more need be searched.
	over bool
}

// New returns a Printer that writes to w.
func New(w io.Writer, o Options) *Printer {
	return &Printer{options: o, style: newStyle(&o), out: bufio.NewWriterSize(w, 2*spillBytes)}
}

func (p *Printer) write(text []byte) {
	_, err := p.out.Write(text)
	p.noteOutputError(err)
}

func (p *Printer) flush() { p.noteOutputError(p.out.Flush()) }

func (p *Printer) noteOutputError(err error) {
	if err == nil {
		return
	}
	if !p.over {
		p.options.Complain("", err)
	}
	p.Failed = true
	p.over = true
}
