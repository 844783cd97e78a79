package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// memory pipes the text, repeated to 1 GB, through each program and back.
//
// GNU time takes the measure. A child of this program would report the
// parent's peak if that were higher, since it shares its memory until it starts.
func (b *bench) memory() error {
	const script = `for i in $(seq "$1"); do cat "$2"; done | env time -f %M -o "$3" $4 -c | env time -f %M -o "$3.d" $5 -dc`
	printHeader("Peak memory on 1 GB through a pipe", "Program", "Compress, MiB", "Decompress, MiB")
	copies := strconv.FormatInt(1+1_000_000_000/size(b.text), 10)
	for i, compressor := range []string{mdzFast, mdzDefault, zstdFast} {
		report := filepath.Join(b.work, "peak"+strconv.Itoa(i))
		if _, err := words("sh -c", script, "sh", copies, b.text, report, compressor, strings.Fields(compressor)[0]).run(nil); err != nil {
			return err
		}
		row := []string{compressor}
		for _, path := range []string{report, report + ".d"} {
			text, err := os.ReadFile(path)
			kibibytes, parseErr := strconv.Atoi(strings.TrimSpace(string(text)))
			if err := cmp.Or(err, parseErr); err != nil {
				return err
			}
			row = append(row, fmt.Sprint(kibibytes/1024))
		}
		printRow(row...)
	}
	return nil
}
