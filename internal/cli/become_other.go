//go:build !unix

package cli

import (
	"os"
	"os/exec"
	"os/signal"
)

// becomeProgram returns only if it fails. Here a process cannot be replaced, so this one waits and passes the status on.
func becomeProgram(path string, environment []string) error {
	command := exec.Command(path, os.Args[1:]...)
	command.Env = environment
	command.Stdin = os.Stdin
	command.Stdout = os.Stdout
	command.Stderr = os.Stderr
	signal.Notify(make(chan os.Signal, 1), os.Interrupt) // The console sends Ctrl-C to both.
	err := command.Run()
	if command.ProcessState != nil {
		os.Exit(command.ProcessState.ExitCode())
	}
	return err
}
