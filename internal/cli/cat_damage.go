package cli

import (
	"io"

	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/pkg/mdz"
)

// printAll writes the whole text, but for what is damaged.
func (c *catFlags) printAll(out io.Writer, in *input, source stored) error {
	if source.format != format.MDZ {
		_, err := source.copyText(out, c.reading)
		return err
	}
	c.report = c.reporterFor(in)
	err := c.resetReader(source)
	if err == nil {
		_, err = c.reader.WriteTo(out)
		warnOfZeros(in.name, c.reader.StrayZeros())
	}
	return err
}

// resetReader keeps one Reader for all the files, so that its memory is reused.
func (c *catFlags) resetReader(source stored) (err error) {
	if c.reader != nil {
		return c.reader.Reset(source.Reader)
	}
	report := mdz.WithDamageReport(func(damage error) { c.report(damage) })
	c.reader, err = mdz.NewReader(source.Reader, append(c.reading.options(), report)...)
	return err
}

// printPacked gives what is sound of the part, also of a file that is damaged or is being appended to.
func (c *catFlags) printPacked(in *input, packed *io.SectionReader) error {
	file, err := mdz.OpenSalvage(packed, packed.Size(), c.reporterFor(in), c.reading.options()...)
	if err != nil {
		return err
	}
	if err := writePart(standardOutput(), file, c.part); err != nil {
		return err
	}
	return warnOfZerosIn(in.name, file)
}

// reporterFor gives advice only with an input's first damage.
func (c *catFlags) reporterFor(in *input) func(error) {
	advised := false
	return func(damage error) {
		if advised {
			damage = finalError{damage}
		}
		advised = true
		c.damaged = true
		complain(in.name, damage)
	}
}
