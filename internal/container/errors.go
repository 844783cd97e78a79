package container

import (
	"errors"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/input/format"
)

// The kinds of bad input. Package mdz documents them.
var (
	ErrFormat      = errors.New("not an mdz file")
	ErrCorrupt     = errors.New("damaged")
	ErrUnsupported = errors.New("unsupported")
	ErrLimit       = errors.New("over a limit")
)

// IsBadInput reports whether err is of one of those kinds. Any other is the source's own failure,
// which says nothing of the file: it is no reason to try another way, and the next read may succeed.
func IsBadInput(err error) bool {
	return errors.Is(err, ErrCorrupt) || errors.Is(err, ErrFormat) || errors.Is(err, ErrUnsupported) || errors.Is(err, ErrLimit)
}

// Corrupt returns an error for damage at an offset in the file.
func Corrupt(offset int64, cause string) error { return Fault(ErrCorrupt, offset, cause) }

// Fault returns an error of one of the kinds above.
func Fault(kind error, offset int64, cause string) error {
	return fmt.Errorf("%w at byte %d: %s", kind, offset, cause)
}

type truncatedError int64

func (e truncatedError) Error() string {
	return fmt.Sprintf("cut short at byte %d", int64(e))
}

func (truncatedError) Unwrap() []error { return []error{ErrCorrupt, io.ErrUnexpectedEOF} }

// IsCutShort reports whether err says that the file ended early.
func IsCutShort(err error) bool { return errors.As(err, new(truncatedError)) }

// IsEnd reports whether err is io.EOF itself. An error that only wraps it is a failure.
func IsEnd(err error) bool { return err == io.EOF } //nolint:errorlint // Unwrapping is what must not happen.

// notMDZ names the format that start belongs to, if it is a well-known one.
func notMDZ(start string) error {
	if other := format.Guess([]byte(start)); other != format.Plain {
		return fmt.Errorf("%w: it is in %s format", ErrFormat, other)
	}
	return fmt.Errorf("%w: no magic number at byte 0", ErrFormat)
}
