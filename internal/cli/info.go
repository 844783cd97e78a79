package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/mdz"
)

// infoPage is the most segments that info holds. A file with more is printed as it is read, so its totals come last.
const infoPage = 4096

// An infoFormat turns one file's description into text.
type infoFormat interface {
	// whole is for a file of at most one page.
	whole(info mdz.Info, segments []mdz.SegmentInfo) string
	// page is for the segments of a longer one, after so many others. Totals follow the last page, or else abandoned does.
	page(segments []mdz.SegmentInfo, before int) string
	totals(info mdz.Info) string
	abandoned() string
}

func newInfo() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:     "info [FILE...]",
		Short:   "Show the sizes and segments of compressed files",
		Example: "  mdz info book.txt.mdz\n  mdz info --json *.mdz",
		RunE: func(_ *cobra.Command, args []string) error {
			return new(inputs).each(args, func(in *input) error {
				if err := in.refuseTerminal(); err != nil {
					return err
				}
				if asJSON {
					return printInfo(in, infoObject{name: in.name})
				}
				return printInfo(in, infoTable{name: in.name})
			})
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON object a file")
	return command
}

func printInfo(in *input, format infoFormat) error {
	var held []mdz.SegmentInfo
	printed := 0
	info, err := mdz.InspectEach(in.File, func(s mdz.SegmentInfo) error {
		if len(held) == infoPage {
			if err := show(format.page(held, printed)); err != nil {
				return err
			}
			printed += len(held)
			held = held[:0]
		}
		held = append(held, s)
		return nil
	})
	warnOfZeros(in.name, info.StrayZeros)
	switch {
	case printed == 0 && err != nil:
		return err
	case printed == 0:
		return show(format.whole(info, held))
	case err != nil:
		return cmp.Or(err, show(format.abandoned()))
	default:
		return show(format.page(held, printed) + format.totals(info))
	}
}

// An infoTable is the format for people.
type infoTable struct{ name string }

func (f infoTable) whole(info mdz.Info, segments []mdz.SegmentInfo) string {
	if len(segments) == 0 {
		return f.totals(info)
	}
	return f.totals(info) + f.page(segments, 0)
}

func (infoTable) page(segments []mdz.SegmentInfo, before int) string {
	t := table{align: "rllrrrrrrrl"}
	t.add("segment", "method", "code", "text", "packed", "ratio", "blocks", "tokens", "phrases", "vocabulary", "uses")
	for i, s := range segments {
		t.add(decimal(before+i+1), s.Method, s.Code.String(),
			decimal(s.TextBytes), decimal(s.PackedBytes), percent(s.PackedBytes, s.TextBytes), decimal(s.Blocks),
			decimal(s.Tokens), decimal(s.Phrases), decimal(s.VocabularyBytes), cmp.Or(s.Uses, "-"))
	}
	return t.String()
}

func (f infoTable) totals(info mdz.Info) string {
	text := fmt.Sprintf("%s: %d bytes of text in %d lines, packed to %d (%s), of which %d for repair",
		printable(f.name), info.TextBytes, info.Lines, info.PackedBytes, percent(info.PackedBytes, info.TextBytes), info.RedundantBytes)
	if info.CheckBytes > 0 {
		text += fmt.Sprintf(" (%d in second checks)", info.CheckBytes)
	}
	if info.IndexBytes > 0 {
		text += fmt.Sprintf(", %d for the search index", info.IndexBytes)
	}
	if info.TableBytes > 0 {
		text += fmt.Sprintf(", %d for the table of files", info.TableBytes)
	}
	return text + "\n"
}

func (infoTable) abandoned() string { return "" }

// An infoObject is one JSON object on one line, which is written in pieces.
type infoObject struct{ name string }

type segmentJSON struct {
	Method          string   `json:"method"`
	Code            string   `json:"code"`
	TextBytes       int64    `json:"text_bytes"`
	PackedBytes     int64    `json:"packed_bytes"`
	Blocks          int      `json:"blocks"`
	Tokens          int      `json:"tokens"`
	Phrases         int      `json:"phrases"`
	VocabularyBytes int64    `json:"vocabulary_bytes"`
	Uses            []string `json:"uses"`
}

func (f infoObject) whole(info mdz.Info, segments []mdz.SegmentInfo) string {
	return fmt.Sprintf(`{"file":%s,%s,"segments":[%s]}`+"\n", inJSON(f.name), totalsInJSON(info), segmentsInJSON(segments))
}

func (f infoObject) page(segments []mdz.SegmentInfo, before int) string {
	if before > 0 {
		return "," + segmentsInJSON(segments)
	}
	return fmt.Sprintf(`{"file":%s,"segments":[%s`, inJSON(f.name), segmentsInJSON(segments))
}

func (infoObject) totals(info mdz.Info) string { return "]," + totalsInJSON(info) + "}\n" }

func (infoObject) abandoned() string { return "]}\n" }

func totalsInJSON(info mdz.Info) string {
	return fmt.Sprintf(`"text_bytes":%d,"packed_bytes":%d,"redundant_bytes":%d,"check_bytes":%d,"index_bytes":%d,"table_bytes":%d,"stray_zeros":%d,"lines":%d`,
		info.TextBytes, info.PackedBytes, info.RedundantBytes, info.CheckBytes, info.IndexBytes, info.TableBytes, info.StrayZeros, info.Lines)
}

func segmentsInJSON(segments []mdz.SegmentInfo) string {
	objects := make([]string, len(segments))
	for i, s := range segments {
		uses := []string{}
		if s.Uses != "" {
			uses = strings.Split(s.Uses, ",")
		}
		objects[i] = inJSON(segmentJSON{
			Method: s.Method, Code: s.Code.String(), TextBytes: s.TextBytes, PackedBytes: s.PackedBytes, Blocks: s.Blocks,
			Tokens: s.Tokens, Phrases: s.Phrases, VocabularyBytes: s.VocabularyBytes, Uses: uses,
		})
	}
	return strings.Join(objects, ",")
}

func inJSON[T string | segmentJSON](value T) string {
	var out strings.Builder
	_ = newJSONEncoder(&out).Encode(value) // Neither these types nor a Builder can fail.
	return strings.TrimSuffix(out.String(), "\n")
}
