package mdz

import (
	"errors"
	"fmt"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/search"
	"github.com/mdz/mdz/internal/search/match"
)

// Errors from this package wrap one of these, or else come from the caller's
// own reader, writer, callback or context. Test for them with [errors.Is].
var (
	// ErrFormat reports input that is not an mdz file.
	ErrFormat = container.ErrFormat
	// ErrCorrupt reports damage, which [Recover] may undo. For a file that is
	// cut short the error also wraps [io.ErrUnexpectedEOF].
	ErrCorrupt = container.ErrCorrupt
	// ErrUnsupported reports a file from a later release, or one that the chosen decoder cannot read.
	ErrUnsupported = container.ErrUnsupported
	// ErrLimit reports input past a limit of the format, of the chosen code, of [WithMaxOutput] or on memory.
	ErrLimit = container.ErrLimit
	// ErrPattern reports a search pattern that cannot be used.
	ErrPattern = match.ErrPattern
	// ErrNoTime reports a text that was asked for a window, and whose times cannot be read. It may need a TimeFormat.
	ErrNoTime = search.ErrNoTime
	// ErrNotJSON reports a text that was asked for fields, and has no line that is a JSON object.
	ErrNotJSON = search.ErrNotJSON
	// ErrOption reports an option or argument outside its range.
	ErrOption = errors.New("invalid option")
	// ErrClosed reports the use of a Writer or Reader after Close, after a panic or before its first Reset.
	ErrClosed = errors.New("already closed")
)

var (
	errNotReset    = fmt.Errorf("%w: a zero Reader or Writer needs Reset first", ErrClosed)
	errInterrupted = fmt.Errorf("%w: an earlier call ended in a panic or runtime.Goexit", ErrClosed)
)
