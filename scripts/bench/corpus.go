package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func (b *bench) findTexts() error {
	entries, err := os.ReadDir(b.corpus)
	if err != nil {
		return err
	}
	largest := ""
	for _, entry := range entries {
		path, err := b.unpacked(filepath.Join(b.corpus, entry.Name()))
		if err != nil {
			return err
		}
		if size(path) > 0 {
			b.texts = append(b.texts, path)
		}
		if size(path) > size(largest) {
			largest = path
		}
	}
	b.text = cmp.Or(b.text, largest)
	if b.text == "" {
		return fmt.Errorf("%s holds no text", b.corpus)
	}
	return nil
}

// unpacked returns the path itself, or for an .xz file that of its text.
func (b *bench) unpacked(path string) (string, error) {
	name, isPacked := strings.CutSuffix(filepath.Base(path), ".xz")
	if !isPacked {
		return path, nil
	}
	if size(b.in(name)) > 0 {
		return b.in(name), nil
	}
	return b.in(name), words("xz -dc -T0", path).save(b.in(name))
}

// size returns 0 for anything but a regular file.
func size(path string) int64 {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		return info.Size()
	}
	return 0
}

func write(path string, content []byte) error { return os.WriteFile(path, content, 0o644) }

// absentWord is in no text.
const absentWord = "qzxwvutk"

// rareWord returns the first long word past the middle that occurs 3 to 10 times, and it with the word before.
func rareWord(text []byte) (word, phrase string) {
	var before string
	for field := range bytes.FieldsSeq(text[len(text)/2:]) {
		word = string(field)
		phrase = before + " " + word
		isPlain := before != "" && strings.Trim(phrase, " abcdefghijklmnopqrstuvwxyz") == ""
		if isPlain && len(word) >= 8 {
			if n := bytes.Count(text, field); n >= 3 && n <= 10 {
				return word, phrase
			}
		}
		before = word
	}
	return "zeppelin", "the zeppelin"
}
