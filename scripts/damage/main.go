// Command damage does the same harm to the files of several compressors, and
// prints a Markdown table of how much text each loses.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const trials = 9

// A tool is two shell commands. The second does its best with the damaged file in the current directory.
type tool struct{ name, pack, unpack string }

var tools = []tool{
	{"mdz", `"$MDZ"`, `"$MDZ" recover -q file -o -`},
	{"mdz --parity 5", `"$MDZ" --parity 5`, `"$MDZ" recover -q file -o -`},
	{"gzip", "gzip -6", "gzip -dc < file"},
	{"bzip2", "bzip2 -9", "bzip2recover file; for block in rec*; do bzip2 -dc < $block; done"},
	{"xz", "xz -6", "xz -dc < file"},
	{"zstd", "zstd -3", "zstd -dc < file"},
}

// A harm changes a copy of a file, at about the given offset.
type harm struct {
	name  string
	apply func(file []byte, at int, r *rand.Rand) []byte
}

func overwrite(file []byte, at, size int, r *rand.Rand) []byte {
	for i := at; i < min(at+size, len(file)); i++ {
		file[i] = byte(r.Uint32())
	}
	return file
}

var harms = []harm{
	{"one bit flipped", func(file []byte, at int, r *rand.Rand) []byte {
		file[at] ^= 1 << r.IntN(8)
		return file
	}},
	{"4 KiB zeroed", func(file []byte, at int, _ *rand.Rand) []byte {
		clear(file[at:min(at+4096, len(file))])
		return file
	}},
	{"the first 4 KiB overwritten", func(file []byte, _ int, r *rand.Rand) []byte { return overwrite(file, 0, 4096, r) }},
	{"64 KiB overwritten", func(file []byte, at int, r *rand.Rand) []byte { return overwrite(file, at, 64<<10, r) }},
	{"the first 64 KiB overwritten", func(file []byte, _ int, r *rand.Rand) []byte { return overwrite(file, 0, 64<<10, r) }},
	{"100 bytes dropped", func(file []byte, at int, _ *rand.Rand) []byte { return slices.Delete(file, at, min(at+100, len(file))) }},
	{"the last 1% cut off", func(file []byte, _ int, _ *rand.Rand) []byte { return file[:len(file)-len(file)/100] }},
}

func main() {
	log.SetFlags(0)
	mdz := flag.String("mdz", "bin/mdz", "the program to measure")
	flag.Parse()
	if flag.NArg() != 1 || flag.Arg(0) == "" {
		log.Fatal("usage: make damage TEXT=FILE")
	}
	if err := run(*mdz, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func run(program, textPath string) error {
	text, err := os.ReadFile(textPath)
	if err != nil {
		return err
	}
	program, err = filepath.Abs(program)
	if err != nil {
		return err
	}
	if err := os.Setenv("MDZ", program); err != nil {
		return err
	}
	return printTable(text)
}

func printTable(text []byte) error {
	header := "| Damage |"
	files := make([][]byte, len(tools))
	for i, t := range tools {
		pack := exec.Command("sh", "-c", t.pack)
		pack.Stdin = bytes.NewReader(text)
		file, err := pack.Output()
		if err != nil {
			return fmt.Errorf("%s: %w", t.pack, err)
		}
		files[i] = file
		header += " " + t.name + " |"
	}
	fmt.Printf("KiB of lines lost or wrong, of %d: the median of %d trials, and the worst.\n\n", inKiB(len(text)), trials)
	fmt.Println(header + "\n| --- |" + strings.Repeat(" ---: |", len(tools)))
	for _, h := range harms {
		row := "| " + h.name + " |"
		for i, t := range tools {
			losses, err := measure(t, h, files[i], text)
			if err != nil {
				return err
			}
			row += fmt.Sprintf(" %d / %d |", inKiB(losses[trials/2]), inKiB(losses[trials-1]))
		}
		fmt.Println(row)
	}
	return nil
}

// measure returns the bytes lost in each trial, from the least. The trials are spread evenly over the file.
func measure(t tool, h harm, file, text []byte) (losses []int, err error) {
	for trial := range trials {
		at := len(file) / (2 * trials) * (2*trial + 1)
		random := rand.New(rand.NewPCG(uint64(trial), 0))
		got, err := salvage(t, h.apply(bytes.Clone(file), at, random))
		if err != nil {
			return nil, err
		}
		losses = append(losses, lost(text, got))
	}
	slices.Sort(losses)
	return losses, nil
}

func inKiB(n int) int { return (n + 1023) / 1024 }

// salvage returns whatever the tool writes, even if it then fails.
func salvage(t tool, file []byte) ([]byte, error) {
	dir, err := os.MkdirTemp("", "mdz-damage-")
	if err != nil {
		return nil, err
	}
	err = os.WriteFile(filepath.Join(dir, "file"), file, 0o644)
	unpack := exec.Command("sh", "-c", t.unpack)
	unpack.Dir = dir
	text, _ := unpack.Output()
	return text, errors.Join(err, os.RemoveAll(dir))
}

// lost adds up the lines of the text that the output lacks, wherever they are.
func lost(text, got []byte) (total int) {
	have := map[string]int{}
	for line := range strings.Lines(string(got)) {
		have[line]++
	}
	for line := range strings.Lines(string(text)) {
		have[line]--
		if have[line] < 0 {
			total += len(line)
		}
	}
	return total
}
