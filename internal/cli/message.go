package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"syscall"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/mdz/mdz/pkg/mdz"
)

const (
	statusOK      = 0
	statusFailure = 1
	statusUsage   = 2
	// These two are grep's, and the last is recover's.
	statusNoMatch     = 1
	statusGrepFailure = 2
	statusPartial     = 3
)

// An exitStatus ends a command that has said all there is to say.
type exitStatus int

func (s exitStatus) Error() string { return "exit status " + strconv.Itoa(int(s)) }

// An outputError is the fault of an output rather than of the input at hand.
type outputError struct {
	name string
	err  error
}

func (e outputError) Error() string { return e.name + ": " + cause(e.err) }
func (e outputError) Unwrap() error { return e.err }

// A namedWriter tags its errors with its name.
type namedWriter struct {
	name  string
	w     io.Writer
	total int64
}

func (w *namedWriter) Write(p []byte) (int, error) {
	n, err := w.w.Write(p)
	w.total += int64(n)
	if err != nil {
		return n, outputError{w.name, err}
	}
	return n, nil
}

func say(message string) {
	transferBar.makeWay()
	fmt.Fprintln(os.Stderr, "mdz: "+printable(message))
}

// complain reports a failure on an input.
func complain(name string, err error) {
	_, isOutput := errors.AsType[outputError](err)
	switch {
	case errors.Is(err, syscall.EPIPE): // The reader has had enough.
	case isOutput:
		say(err.Error())
	default:
		say(name + ": " + cause(err) + advice(name, err))
	}
}

// conclude turns the outcome of a command with one input into its exit status.
func conclude(name string, err error) error {
	if err == nil {
		return nil
	}
	complain(name, err)
	return exitStatus(statusFailure)
}

// cause leaves out the operation and path that the os package adds.
func cause(err error) string {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err.Error()
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err.Error()
	}
	return err.Error()
}

// A finalError needs no advice.
type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

func advice(name string, err error) string {
	if name == standardInputName {
		name = "FILE"
	}
	command := "'mdz recover " + name + " -o TEXT'"
	_, final := errors.AsType[finalError](err)
	// The library names the format of a file that is soundly something else.
	foreign := errors.Is(err, mdz.ErrFormat) && strings.HasSuffix(err.Error(), " format")
	switch {
	case errors.Is(err, mdz.ErrNoTime):
		return "; give their form with --time-format, such as '%d/%m/%Y %H:%M:%S'"
	case final, foreign:
		return ""
	case errors.Is(err, mdz.ErrCorrupt):
		return "; try " + command
	case errors.Is(err, mdz.ErrFormat), errors.Is(err, mdz.ErrUnsupported):
		return "; if it is damaged, try " + command
	default:
		return ""
	}
}

// printable escapes whatever a terminal could take for a command.
func printable(text string) string {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		character := text[:size]
		if unicode.IsGraphic(r) && utf8.ValidString(character) {
			out.WriteString(character)
		} else {
			out.WriteString(strings.Trim(strconv.Quote(character), `"`))
		}
		text = text[size:]
	}
	return out.String()
}

func isTerminal(f File) bool {
	local, ok := f.(*os.File)
	return ok && term.IsTerminal(int(local.Fd()))
}

// isInteractive reports whether nothing is being piped in to a program that runs on a terminal.
func isInteractive() bool {
	if isTerminal(os.Stdin) {
		return true
	}
	info, err := os.Stdin.Stat()
	return err == nil && info.Mode()&fs.ModeCharDevice != 0 && isTerminal(os.Stdout)
}

func newJSONEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

func percent(part, whole int64) string {
	if whole == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", 100*float64(part)/float64(whole))
}
