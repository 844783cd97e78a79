package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// The compressors, as they are run.
const (
	mdzFast    = "mdz -1 -T2"
	mdzDefault = "mdz -6 -T2"
	mdzBest    = "mdz -9 -T2"
	zstdFast   = "zstd -3 -T2"
	xz         = "xz -6 -T2"
)

var compressors = []string{mdzFast, mdzDefault, mdzBest, "gzip -6", "bzip2 -9", xz, zstdFast, "zstd -19 -T2", "lz4 -1"}

func label(compressor string) string { return strings.TrimSuffix(compressor, " -T2") }

func packer(compressor, text string) command { return words(compressor+" -c", text) }

func unpacker(compressor, file string) command {
	return words(strings.Fields(compressor)[0]+" -dc", file)
}

// packed compresses a text once, checks that it comes back, and returns the file.
func (b *bench) packed(compressor, text string) (string, error) {
	// ripgrep knows a zstd file by its suffix.
	path := filepath.Join(b.work, filepath.Base(text)+strings.ReplaceAll(compressor, " ", "")+"."+compressor[:2])
	if path = strings.Replace(path, ".zs", ".zst", 1); size(path) > 0 {
		return path, nil
	}
	// Threads cut xz's input into blocks, which costs it size.
	if err := packer(strings.Replace(compressor, xz, "xz -6 -T1", 1), text).save(path); err != nil {
		return "", err
	}
	var got bytes.Buffer
	if _, err := unpacker(compressor, path).run(&got); err != nil {
		return "", err
	}
	want, err := os.ReadFile(text)
	if err == nil && !bytes.Equal(got.Bytes(), want) {
		err = fmt.Errorf("%s does not give %s back", compressor, text)
	}
	return path, err
}

func (b *bench) sizes() error {
	columns := []string{"Text", "MB"}
	for _, compressor := range compressors {
		columns = append(columns, label(compressor))
	}
	printHeader("Size, in percent of the text", columns...)
	for _, text := range b.texts {
		row := []string{filepath.Base(text), fmt.Sprintf("%.2f", float64(size(text))/1e6)}
		for _, compressor := range compressors {
			file, err := b.packed(compressor, text)
			if err != nil {
				return err
			}
			row = append(row, fmt.Sprintf("%.2f", percent(file, text)))
		}
		printRow(row...)
	}
	return nil
}

func percent(file, text string) float64 { return 100 * float64(size(file)) / float64(size(text)) }
