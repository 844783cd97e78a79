package cli

import (
	"cmp"
	"fmt"

	"github.com/mdz/mdz/pkg/mdz"
)

// A sizeList prints the table of gzip -l, column for column, since scripts read it.
type sizeList struct {
	*conversion
	files                  int
	packedBytes, textBytes int64
}

const sizeListRow = "%19v %19v %6s %s\n"

func (c *conversion) list(names []string) error {
	l := sizeList{conversion: c}
	all := inputs{recursive: c.recursive, wanted: c.isPackedName}
	status := all.each(names, l.add)
	if l.files < 2 || c.quiet {
		return status
	}
	return cmp.Or(conclude("(totals)", showSizes(l.packedBytes, l.textBytes, "(totals)")), status)
}

func (l *sizeList) add(in *input) error {
	if err := in.refuseTerminal(); err != nil {
		return err
	}
	info, err := mdz.InspectEach(in.File, nil)
	if err != nil {
		return err
	}
	if !l.quiet {
		warnOfZeros(in.name, info.StrayZeros)
	}
	if l.files == 0 && !l.quiet {
		err := show(fmt.Sprintf(sizeListRow, "compressed", "uncompressed", "ratio", "uncompressed_name"))
		if err != nil {
			return err
		}
	}
	l.files++
	l.packedBytes += info.PackedBytes
	l.textBytes += info.TextBytes
	name, _ := l.cutSuffix(in.name)
	if in.isStandard() {
		name = "stdout"
	}
	return showSizes(info.PackedBytes, info.TextBytes, name)
}

// showSizes gives as the ratio what was saved, as gzip does.
func showSizes(packedBytes, textBytes int64, name string) error {
	saved := "0.0%"
	if textBytes > 0 {
		saved = percent(textBytes-packedBytes, textBytes)
	}
	return show(fmt.Sprintf(sizeListRow, packedBytes, textBytes, saved, printable(name)))
}
