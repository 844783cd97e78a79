package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/mdz"
)

type infoJSON struct {
	File           string        `json:"file"`
	TextBytes      int64         `json:"text_bytes"`
	PackedBytes    int64         `json:"packed_bytes"`
	RedundantBytes int64         `json:"redundant_bytes"`
	Lines          int64         `json:"lines"`
	Segments       []segmentJSON `json:"segments"`
}

type segmentJSON struct {
	Method          string `json:"method"`
	Code            string `json:"code"`
	TextBytes       int64  `json:"text_bytes"`
	PackedBytes     int64  `json:"packed_bytes"`
	Blocks          int    `json:"blocks"`
	Tokens          int    `json:"tokens"`
	Phrases         int    `json:"phrases"`
	VocabularyBytes int64  `json:"vocabulary_bytes"`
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
				info, err := mdz.Inspect(in.File)
				switch {
				case err != nil:
					return err
				case asJSON:
					return newJSONEncoder(standardOutput()).Encode(infoAsJSON(in.name, info))
				default:
					return show(infoAsText(in.name, info))
				}
			})
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON object a file")
	return command
}

func infoAsJSON(name string, info mdz.Info) infoJSON {
	out := infoJSON{name, info.TextBytes, info.PackedBytes, info.RedundantBytes, info.Lines, []segmentJSON{}}
	for _, s := range info.Segments {
		out.Segments = append(out.Segments,
			segmentJSON{s.Method, s.Code.String(), s.TextBytes, s.PackedBytes, s.Blocks, s.Tokens, s.Phrases, s.VocabularyBytes})
	}
	return out
}

func infoAsText(name string, info mdz.Info) string {
	text := fmt.Sprintf("%s: %d bytes of text in %d lines, packed to %d (%s), of which %d for repair\n",
		printable(name), info.TextBytes, info.Lines, info.PackedBytes, percent(info.PackedBytes, info.TextBytes), info.RedundantBytes)
	if len(info.Segments) == 0 {
		return text
	}
	t := table{align: "rllrrrrrrr"}
	t.add("segment", "method", "code", "text", "packed", "ratio", "blocks", "tokens", "phrases", "vocabulary")
	for i, s := range info.Segments {
		t.add(decimal(i+1), s.Method, s.Code.String(), decimal(s.TextBytes), decimal(s.PackedBytes), percent(s.PackedBytes, s.TextBytes),
			decimal(s.Blocks), decimal(s.Tokens), decimal(s.Phrases), decimal(s.VocabularyBytes))
	}
	return text + t.String()
}
