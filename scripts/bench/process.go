package main

import (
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

// run times the command. A nil out is the null device. A search that finds nothing has not failed.
func (c command) run(out io.Writer) (time.Duration, error) {
	process := exec.Command(c[0], c[1:]...)
	process.Stdout, process.Stderr = out, os.Stderr
	start := time.Now()
	err := process.Run()
	elapsed := time.Since(start)
	if exit, ok := errors.AsType[*exec.ExitError](err); err == nil || ok && exit.ExitCode() == 1 && c.searches() {
		return elapsed, nil
	}
	return 0, fmt.Errorf("%s: %w", c, err)
}

func (c command) searches() bool {
	return slices.ContainsFunc(c, func(word string) bool { return word == "rg" || strings.Contains(word, "grep") })
}

func (c command) save(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = c.run(file)
	return errors.Join(err, file.Close())
}

// race returns each command's median time. They take turns, so that a change
// in the machine's speed falls on all alike.
func race(commands ...command) ([]time.Duration, error) {
	const enough, mostRounds = 4 * time.Second, 101
	times := make([][]time.Duration, len(commands))
	for round, start := 0, time.Now(); round < mostRounds && (time.Since(start) < enough || round < 5 && time.Since(start) < 3*enough); round++ {
		for i, c := range commands {
			// A search writes to a pipe, because some stop early when they see the null device.
			var out io.Writer
			if c.searches() {
				out = io.Discard
			}
			elapsed, err := c.run(out)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], elapsed)
		}
	}
	medians := make([]time.Duration, len(commands))
	for i, list := range times {
		slices.Sort(list)
		medians[i] = list[len(list)/2]
	}
	return medians, nil
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f", d.Seconds()*1000) }
