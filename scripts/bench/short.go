package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// short measures jobs that are mostly start-up. The price of a page fault differs much
// between machines, and their number does not, so both are given.
func (b *bench) short() error {
	s, err := b.newSubject(b.text)
	if err != nil {
		return err
	}
	if err := b.prepareShort(s); err != nil {
		return err
	}
	middle := strconv.Itoa(len(s.text) / 2)
	line := bytes.Count(s.text, []byte("\n"))/2 + 1
	jobs := []peer{
		{"an empty Go program", words("empty")},
		{"mdz --version", words("mdz --version")},
		{"compress 10 KB", words("mdz compress -c", b.in("short"))},
		{"decompress 10 KB", words("mdz decompress -c", b.in("short.mdz"))},
		{"cat, 4 KiB", words("mdz cat --bytes "+middle+":4K", s.mdz)},
		{"cat, ten lines", words(fmt.Sprintf("mdz cat --lines %d:%d", line, line+9), s.mdz)},
		{"cat, 4 KiB of ten times the text", words(fmt.Sprintf("mdz cat --bytes %d:4K", int64(len(s.text))*11/2), b.in("tenfold.mdz"))},
		{"grep, absent word", words("mdz grep", absentWord, s.mdz)},
		{"grep " + code(s.word), words("mdz grep", s.word, s.mdz)},
	}
	if b.has("bgzip") {
		if err := words("bgzip -@2 -c -i -I", b.in("text.gz.gzi"), s.path).save(b.in("text.gz")); err != nil {
			return err
		}
		jobs = append(jobs, peer{"bgzip -b, 4 KiB", words("bgzip -s 4096 -b "+middle, b.in("text.gz"))})
	}
	return b.printShort(jobs)
}

func (b *bench) prepareShort(s *subject) error {
	packed, err := os.ReadFile(s.mdz)
	secondHalf := s.text[len(s.text)/2:]
	return errors.Join(err,
		write(b.in("tenfold.mdz"), bytes.Repeat(packed, 10)),
		write(b.in("short"), secondHalf[:min(len(secondHalf), 10_000)]),
		words("mdz -c", b.in("short")).save(b.in("short.mdz")),
		write(b.in("empty.go"), []byte("package main\n\nfunc main() {}\n")),
		words("go build -o", b.in("built"), b.in("empty.go")).do(),
		// It is installed as mdz is, so that the two start alike.
		words("install", b.in("built"), b.in("empty")).do())
}

// printShort compares the jobs with the first.
func (b *bench) printShort(jobs []peer) error {
	var commands []command
	for _, job := range jobs {
		commands = append(commands, job.command)
	}
	results, err := b.race(commands...)
	if err != nil {
		return err
	}
	usages := make([]usage, len(jobs))
	for i, c := range commands {
		if usages[i], err = b.usageOf(c); err != nil {
			return err
		}
	}
	printHeader("Short jobs on "+filepath.Base(b.text), "Work", "ms", "Over the empty program", "Page faults", "Over the empty program")
	for i, job := range jobs {
		faults := usages[i].pageFaults
		printRow(job.name, milliseconds(results[i].time), milliseconds(results[i].time-results[0].time),
			strconv.Itoa(faults), strconv.Itoa(faults-usages[0].pageFaults))
	}
	return nil
}
