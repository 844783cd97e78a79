// Package method says what a way of packing text must offer. A method sees the
// texts of blocks, its own model and packed bytes, and knows no framing.
package method

import (
	"errors"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/pkg/code"
)

// A Method packs the blocks of a segment, and opens what it packed.
type Method interface {
	// Pack prepares to pack text, which is not empty.
	Pack(text []byte, job Job) (Packing, error)
	// Fits reports whether a block of these sizes is within the method's limits.
	Fits(textBytes, packedBytes int64) bool
	// Open checks the start of a model, and with Everything reads all of it. The Model may point into it.
	Open(model []byte, opening Opening) (Model, error)
}

// The faults that a method reports. Any other error from Open or Unpack means that the model is damaged.
var (
	// ErrBlock says that one block is not well formed, and nothing of the others.
	ErrBlock = errors.New("invalid block")
	// ErrLimit says that a model passes one of the format's limits.
	ErrLimit = errors.New("the vocabulary passes a limit")
	// ErrUnsupported says that a model is beyond this release, or beyond the chosen Decoder.
	ErrUnsupported = errors.New("unsupported")
	// ErrUnsuited says that a text is better left to another method. A job with a Code never gets it.
	ErrUnsuited = errors.New("the text does not suit the method")
	// ErrTooVaried says that a text must be packed in shorter segments.
	ErrTooVaried = errors.New("too many distinct tokens for one segment")
)

// The levels.
const (
	MinLevel     = 1
	DefaultLevel = 6
	MaxLevel     = 9
)

// A Job says how to pack, and lends the means.
type Job struct {
	Level int
	Code  code.Code // the zero Code leaves the choice to the method
	// BlockBytes, if it is not 0, replaces the method's block size, so that tests can cross many boundaries.
	BlockBytes int
	Workers    int
	// Arena outlives the Packing.
	Arena *arena.Arena
	// Progress, if set, hears how many thousandths of the work are done. Calls do not overlap.
	Progress func(thousandths int)
}

// Report passes progress on, if anyone listens.
func (j *Job) Report(thousandths int) {
	if j.Progress != nil {
		j.Progress(thousandths)
	}
}

// A Packing is a text whose blocks are ready to be packed, in any order and on all the job's workers.
type Packing struct {
	// Model is what every block needs to be unpacked.
	Model []byte
	// Texts holds the text of each block.
	Texts [][]byte
	// Block packs Texts[i]. The result is valid until the worker's next call.
	Block func(worker, i int) []byte
	// Verbatim says that blocks may hold long runs of their text as it is.
	Verbatim bool
	// Otherwise is set if the method has another way, and only packing the text with that can tell which is better.
	// Again is then set for both ways. It packs a later text with the same choices, which is quicker than making them.
	Otherwise, Again Packer
}

// A Packer is like Method.Pack.
type Packer func(text []byte, job Job) (Packing, error)

// A Decoder is a way of finding the ends of codewords.
type Decoder int

// The decoders. Auto is Parallel where that applies, and Table elsewhere.
const (
	Auto Decoder = iota
	Table
	Parallel
)

// A Demand says how much of a segment is likely to be unpacked. It changes only the speed.
type Demand int

// The demands. With Little each part of a model is read when a call first needs it.
const (
	Everything Demand = iota
	Little
)

// An Opening says how a model will be used, and lends the means.
type Opening struct {
	// TextBytes is the size of the segment's text, which bounds the model.
	TextBytes int
	Demand    Demand
	Decoder   Decoder
	Workers   int
	// Arena outlives the Model.
	Arena *arena.Arena
}

// Slack is the room that Unpack needs after a block's text.
const Slack = 320

// A Model unpacks the blocks of one segment. Calls may overlap, but not those with one worker number.
type Model interface {
	Describe() Description
	// Unpack writes a block's text to the start of out, and returns it. If the block is damaged or its text
	// is longer than len(out)-Slack, it returns as much as can be had, and ErrBlock.
	Unpack(worker int, packed, out []byte) (text []byte, err error)
	// Expect says how many blocks are about to be unpacked, and changes only the speed. If they are more than a few
	// it reads all of the model before it returns. It takes no worker number, so any thread may call it ahead.
	Expect(blocks int)
	// MayHold is false only if the segment's text does not have this byte.
	MayHold(b byte) bool
	// Sieve tells which blocks may hold a line that meets the needs, and reads ahead what they are likely to need of the model.
	Sieve(needs *literal.Needs, detail Detail) Sieve
}

// A Detail says how little of a block will do for a search. Each asks for less than the one before.
type Detail int

const (
	// WholeBlocks needs all of a block that has a line. Lines then gives no runs, or is not ok.
	WholeBlocks Detail = iota
	// LinesInPlace needs those lines, and where in their block they are.
	LinesInPlace
	// LinesAlone needs just the lines.
	LinesAlone
	// LiteralsAlone needs of each line just the literals, and whether words go on beside them.
	// A number that can be no part of a literal may be written with other digits.
	LiteralsAlone
)

// A Description is what a model shows of itself. It is empty for a method without a vocabulary.
type Description struct {
	Code            code.Code
	Tokens, Phrases int
	// Uses names the optional parts of the method that the segment has.
	Uses []string
}

// A Sieve picks blocks. It may pass one in vain, and never holds back one with a match. The zero Sieve passes all.
type Sieve struct {
	// None says that no block passes, so that none need be read.
	None bool
	// Passes, if set, tests a block.
	Passes func(worker int, packed []byte) bool
	// Common guesses that many blocks pass.
	Common bool
	// Lines, if set, may stand in for Unpack on a block that passes and is whole lines. It writes some of those to
	// the start of out, end to end and in order, among which are all that meet the needs. It appends a Run for each
	// stretch of them. If it is not ok, the block must be unpacked. Out is as large as for Unpack.
	Lines func(worker int, packed, out []byte, runs []Run) (_ []Run, ok bool)
	// NotUTF8 says that the text is known not to be UTF-8. It is set only for needs beyond ASCII.
	NotUTF8 bool
}

// A Run is one or more whole lines that a Sieve has written.
type Run struct {
	Bytes int
	// Offset and Newlines measure the block's text before it. With less detail than LinesInPlace they
	// may be too small, as if the lines that are left out were not in the block.
	Offset, Newlines int
}

// Mark returns an error that reads as cause does, and is of the given kind.
func Mark(kind, cause error) error { return marked{cause, kind} }

type marked struct {
	error
	kind error
}

func (m marked) Unwrap() error { return m.kind }
