package mdz

import (
	"io"
	"slices"

	"github.com/mdz/mdz/internal/archive"
)

// recoverNaming runs a recovery of the size bytes in r. If the text is a tar file, it also
// names the files that touch an unverified range: by the archive's table if that has survived,
// and otherwise by the headers in the recovered text.
func recoverNaming(w io.Writer, r io.ReaderAt, size int64, run func(w io.Writer) (Recovery, error)) (recovery Recovery, files []string, err error) {
	salvaged, err := archive.Salvage(func(scanner io.Writer) (err error) {
		recovery, err = run(io.MultiWriter(w, heedless{scanner}))
		return err
	})
	if err != nil || len(recovery.Unverified) == 0 {
		return recovery, nil, err
	}
	if files, ok := namesByTable(r, size, recovery); ok {
		return recovery, files, nil
	}
	ranges := slices.Clone(recovery.Unverified)
	for i := range ranges {
		// A file in which text is missing is not whole, even if that is all that follows.
		ranges[i].Length = max(ranges[i].Length, 1)
	}
	files, err = namesIn(salvaged, ranges)
	return recovery, files, err
}

// heedless ignores failures, since a text that is no tar file is still to be recovered.
type heedless struct{ w io.Writer }

func (h heedless) Write(p []byte) (int, error) {
	_, _ = h.w.Write(p)
	return len(p), nil
}

func namesByTable(r io.ReaderAt, size int64, recovery Recovery) (files []string, ok bool) {
	f, err := Open(r, size)
	if err != nil {
		return nil, false
	}
	table, err := f.storedTable(io.NewSectionReader(r, 0, size))
	if err != nil {
		return nil, false
	}
	files, err = namesIn(table, originalRanges(recovery, f.Size()))
	return files, err == nil
}

// originalRanges moves the unverified ranges from the output to the text that it should have been.
// Where the sizes of several are unknown, each is taken to hold all that is unaccounted for.
func originalRanges(recovery Recovery, textBytes int64) (ranges []Range) {
	unaccounted := textBytes - recovery.TextBytes
	unknown := 0
	for _, r := range recovery.Unverified {
		unaccounted += r.Length - max(r.OriginalBytes, 0)
		if r.OriginalBytes < 0 {
			unknown++
		}
	}
	// A range starts from shift to shift+doubt later than it does in the output.
	var shift, doubt int64
	for _, r := range recovery.Unverified {
		if r.OriginalBytes < 0 {
			unknown--
			doubt = max(unaccounted, 0)
		}
		known := max(r.OriginalBytes, 0)
		ranges = append(ranges, Range{Offset: r.Offset + shift, Length: known + doubt})
		shift += known - r.Length
		if unknown == 0 {
			shift += doubt
			doubt = 0
		}
	}
	return ranges
}

func namesIn(table *archive.Table, ranges []Range) (names []string, err error) {
	var done int64 // The entries that start before this have been named.
	for _, r := range ranges {
		entries, err := table.Touching(max(r.Offset, done), r.Offset+r.Length)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if e.Start >= done {
				names = append(names, e.Name)
				done = e.Start + 1
			}
		}
	}
	return names, nil
}
