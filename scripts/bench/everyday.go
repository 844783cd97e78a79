package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// everyday measures the shapes of search that a user of zgrep or ripgrep brings, on inputs cut from the main text.
func (b *bench) everyday() error {
	const files, fileBytes, lineBytes = 4000, 2500, 5000
	text, err := os.ReadFile(b.text)
	if err != nil {
		return err
	}
	text = text[:min(len(text), files*fileBytes)]
	word, _ := rareWord(text)
	longLines := joinLines(slices.Collect(slices.Chunk(bytes.ReplaceAll(text, []byte("\n"), []byte(" ")), lineBytes)))
	keys, patterns := keysAndPatterns()
	err = errors.Join(
		writePieces(b.in("as-mdz"), text, fileBytes), words("mdz compress -r --rm", b.in("as-mdz")).do(),
		writePieces(b.in("as-gzip"), text, fileBytes), words("gzip -r", b.in("as-gzip")).do(),
		write(b.in("words"), joinLines(longWords(text, 1000))),
		write(b.in("long"), longLines), words("mdz -c", b.in("long")).save(b.in("long.mdz")),
		write(b.in("keys"), keys), words("mdz -c", b.in("keys")).save(b.in("keys.mdz")),
		write(b.in("patterns"), patterns))
	if err != nil {
		return err
	}

	const around = ".{0,60}said.{0,60}"
	inFiles := fmt.Sprintf(" in %d files of 2.5 KB", len(text)/fileBytes)
	million := against("grep -cxFf with a million patterns",
		words("mdz grep -cxFf", b.in("patterns"), b.in("keys.mdz")), "grep, plain text", words("grep -cxFf", b.in("patterns"), b.in("keys")))
	err = b.printContests("Everyday searches", []contest{
		against("grep -r for a word"+inFiles,
			words("mdz grep -r", word, b.in("as-mdz")), "ugrep -rz, gzip copies", words("ugrep -rz", word, b.in("as-gzip"))),
		against("grep -rFf with 1,000 words"+inFiles,
			words("mdz grep -rFf", b.in("words"), b.in("as-mdz")), "ugrep -rz, gzip copies", words("ugrep -rzFf", b.in("words"), b.in("as-gzip"))),
		against("grep -o "+code(around)+" in lines of 5 KB",
			words("mdz grep -o", around, b.in("long.mdz")), "rg, plain text", words("rg -o", around, b.in("long"))),
		million,
	})
	if err != nil {
		return err
	}
	own, err := b.usageOf(million.mdz)
	other, otherErr := b.usageOf(million.peers[0].command)
	b.note("With a million patterns mdz takes %d MiB, and grep %d MiB.", own.peakKiB/1024, other.peakKiB/1024)
	return errors.Join(err, otherErr)
}

func joinLines(lines [][]byte) []byte { return append(bytes.Join(lines, []byte("\n")), '\n') }

func writePieces(directory string, text []byte, pieceBytes int) error {
	err := os.Mkdir(directory, 0o755)
	for at := 0; at < len(text) && err == nil; at += pieceBytes {
		piece := bytes.ToValidUTF8(text[at:min(at+pieceBytes, len(text))], nil)
		err = write(filepath.Join(directory, fmt.Sprintf("%09d.txt", at)), piece)
	}
	return err
}

// longWords returns up to n distinct words of eight letters and more, from all over the alphabet.
func longWords(text []byte, n int) (chosen [][]byte) {
	all := bytes.FieldsFunc(text, func(r rune) bool { return r < 'a' || r > 'z' })
	all = slices.DeleteFunc(all, func(word []byte) bool { return len(word) < 8 })
	slices.SortFunc(all, bytes.Compare)
	all = slices.CompactFunc(all, bytes.Equal)
	n = min(n, len(all))
	for i := range n {
		chosen = append(chosen, all[len(all)/n*i])
	}
	return chosen
}

// keysAndPatterns returns a million lines each, of which half are in both.
func keysAndPatterns() (keys, patterns []byte) {
	const million = 1_000_000
	appendKey := func(out []byte, i uint32) []byte { return fmt.Appendf(out, "user-%d\n", i*2654435761) }
	for i := range uint32(million) {
		keys = appendKey(keys, i)
		patterns = appendKey(patterns, 2*i)
	}
	return keys, patterns
}
