package mdz

import "github.com/mdz/mdz/internal/container"

// StrayZeros counts the zeros after the last member, once the Reader has come to the end. They may stand
// where an appended member was lost in a crash. The zeros with which tar pads its output do not count.
func (z *Reader) StrayZeros() int64 { return z.input.strayZeros }

// StrayZeros is [Reader.StrayZeros]. It is 0 for a file whose end is damaged.
func (f *File) StrayZeros() (int64, error) {
	zeros, err := f.loader.StrayZeros(f.sections, f.packedBytes)
	if container.IsBadInput(err) {
		return zeros, nil
	}
	return zeros, err
}

// StrayZeros is [File.StrayZeros].
func (a *Archive) StrayZeros() (int64, error) { return a.file.StrayZeros() }
