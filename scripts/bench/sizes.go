package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/mdz/mdz/pkg/mdz"
)

func (b *bench) sizes() error {
	used := b.available(compressors)
	columns := []string{"Text", "MB"}
	for _, compressor := range used {
		columns = append(columns, label(compressor))
	}
	printHeader("Size, in percent of the text", columns...)
	var ratioRows [][]string
	for _, text := range b.texts {
		files, err := b.packedAll(text, used...)
		if err != nil {
			return err
		}
		row := []string{filepath.Base(text), megabytes(text)}
		for _, compressor := range used {
			row = append(row, twoPlaces(percent(files[compressor], text)))
		}
		printRow(row...)

		share, err := shareOfWords(files[mdzDefault])
		if err != nil {
			return err
		}
		ratioRows = append(ratioRows, []string{
			filepath.Base(text), sizeRatio(files[mdzDefault], files[xz]), sizeRatio(files[mdzBest], files[xz]),
			sizeRatio(files[mdzDefault], files[zstdFast]), share,
		})
	}
	printHeader("Size, as a ratio to a peer's", "Text", "mdz -6 to xz -6", "mdz -9 to xz -6", "mdz -6 to zstd -3", "Coded as words, %")
	for _, row := range ratioRows {
		printRow(row...)
	}
	return nil
}

func inspect(path string) (mdz.Info, error) {
	file, err := os.Open(path)
	if err != nil {
		return mdz.Info{}, err
	}
	info, err := mdz.Inspect(file)
	return info, errors.Join(err, file.Close())
}

// shareOfWords tells how much of a file's text did not fall back to another method.
func shareOfWords(path string) (string, error) {
	info, err := inspect(path)
	var asWords int64
	for _, segment := range info.Segments {
		if segment.Method == "words" {
			asWords += segment.TextBytes
		}
	}
	return fmt.Sprint(100 * asWords / max(info.TextBytes, 1)), err
}
