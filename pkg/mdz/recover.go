package mdz

import (
	"io"

	"github.com/mdz/mdz/internal/repair"
)

// A Recovery says how much of a file could be had.
type Recovery struct {
	// TextBytes is the size of the output.
	TextBytes int64
	// Repairs counts the places where damage was undone exactly.
	Repairs int
	// Unverified lists, in order, the parts of the output that may be wrong.
	// If there are none, the output is the whole original text.
	Unverified []Range
	// UnverifiedFiles names, in order, the files that touch those parts, if the text is a tar file.
	UnverifiedFiles []string
	// StrayZeros is as for [Reader.StrayZeros]. If there are any, Unverified ends with the text that may be missing there.
	StrayZeros int64
	// Unsupported, if set, wraps [ErrUnsupported] and names the first thing in the
	// file that needs a later release. That release may be able to read more.
	Unsupported error
}

// A Range is a part of the recovered text. Its Length is 0 where text is missing outright.
type Range struct {
	Offset, Length      int64 // in bytes, from 0
	FirstLine, LastLine int64 // from 1, inclusive
	// OriginalBytes is the size of the text that belongs there, or -1 if that is unknown.
	OriginalBytes int64
}

// Recover writes to w all the text that can be had from the size bytes of r,
// which may be damaged. Damage is an error only when no text at all can be read.
// In a tar file, zeros stand in for lost text of a known size, so that all later bytes keep their offsets.
// An mdz file inside the text is only text: it is never taken for a part of r.
func Recover(w io.Writer, r io.ReaderAt, size int64, options ...Option) (Recovery, error) {
	s, err := settle(options)
	if err != nil {
		return Recovery{}, err
	}
	recovery, files, err := recoverNaming(w, r, size, func(w io.Writer) (Recovery, error) {
		report, err := repair.Run(w, r, size, s.maxOutput)
		return recoveryOf(report), err
	})
	recovery.UnverifiedFiles = files
	return recovery, err
}

func recoveryOf(report repair.Report) Recovery {
	recovery := Recovery{TextBytes: report.TextBytes, Repairs: report.Repairs, StrayZeros: report.StrayZeros, Unsupported: report.Unsupported}
	for _, gap := range report.Gaps {
		recovery.Unverified = append(recovery.Unverified, Range(gap))
	}
	return recovery
}
