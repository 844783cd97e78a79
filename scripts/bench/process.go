package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A command is a program and its arguments.
type command []string

// words makes a command of the fields of a string and then some arguments as they are.
func words(fields string, args ...string) command { return append(strings.Fields(fields), args...) }

// shell makes a command of a script, in which the arguments are $1 and on.
func shell(script string, args ...string) command {
	return append(command{"sh", "-c", script, "sh"}, args...)
}

// run times the command. A nil out is the null device. A search that finds nothing has not failed.
func (c command) run(out io.Writer) (result, error) {
	process := exec.Command(c[0], c[1:]...)
	process.Stdout = out
	process.Stderr = os.Stderr
	start := time.Now()
	err := process.Run()
	elapsed := time.Since(start)
	exit, exited := errors.AsType[*exec.ExitError](err)
	if err == nil || exited && exit.ExitCode() == 1 && c.searches() {
		return result{time: elapsed, cpu: process.ProcessState.UserTime() + process.ProcessState.SystemTime()}, nil
	}
	return result{}, fmt.Errorf("%s: %w", c, err)
}

func (c command) searches() bool {
	return slices.ContainsFunc(c, func(word string) bool {
		return word == "rg" || word == "search" || word == "duckdb" || word == "--since" || word == "--where" || strings.Contains(word, "grep")
	})
}

func (c command) do() error {
	_, err := c.run(nil)
	return err
}

func (c command) output() (string, error) {
	var out strings.Builder
	_, err := c.run(&out)
	return out.String(), err
}

func (c command) save(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = c.run(file)
	return errors.Join(err, file.Close())
}

// A result is how long a command took, on the clock and on all cores with its children, and for a search, how many lines it printed.
type result struct {
	time, cpu time.Duration
	lines     lineCounter
}

type lineCounter int

func (n *lineCounter) Write(p []byte) (int, error) {
	*n += lineCounter(bytes.Count(p, []byte{'\n'}))
	return len(p), nil
}

// measure runs a command once, or not at all if it is known to be slow.
func (b *bench) measure(c command) (r result, err error) {
	const slow = 10 * time.Second
	key := strings.Join(c, " ")
	if known, ok := b.slowTimes[key]; ok {
		return known, nil
	}
	// A search writes to a pipe, because some stop early when they see the null device.
	var out io.Writer
	var lines lineCounter
	if c.searches() {
		out = &lines
	}
	r, err = c.run(out)
	r.lines = lines
	if r.time > slow {
		b.slowTimes[key] = r
	}
	return r, err
}

// race returns each command's median. They take turns, so that a change in the machine's speed falls on all alike.
func (b *bench) race(commands ...command) ([]result, error) {
	const fewRounds, mostRounds = 5, 101
	results := make([][]result, len(commands))
	var spent time.Duration
	for round := 1; round <= mostRounds; round++ {
		for i, c := range commands {
			r, err := b.measure(c)
			if err != nil {
				return nil, err
			}
			results[i] = append(results[i], r)
			spent += r.time
		}
		if spent > 3*b.raceTime || spent > b.raceTime && round >= fewRounds {
			break
		}
	}
	medians := make([]result, len(commands))
	for i, list := range results {
		slices.SortFunc(list, func(a, b result) int { return cmp.Compare(a.time, b.time) })
		medians[i] = list[(len(list)-1)/2]
	}
	return medians, nil
}

// A usage is what one run of a command took of the system.
type usage struct{ peakKiB, pageFaults int }

// usageOf asks GNU time. A child of this program would report the parent's peak
// if that were higher, since it shares its memory until it starts.
func (b *bench) usageOf(c command) (usage, error) {
	report := b.in("usage")
	if _, err := append(words(timeUsage, report), c...).run(io.Discard); err != nil {
		return usage{}, err
	}
	return readUsage(report)
}

// timeUsage runs a command, and writes its usage to the file named before it.
const timeUsage = "env time -q -f %M,%R -o"

func readUsage(path string) (u usage, err error) {
	report, err := os.ReadFile(path)
	if err == nil {
		_, err = fmt.Sscanf(string(report), "%d,%d", &u.peakKiB, &u.pageFaults)
	}
	return u, err
}
