//go:build unix

package cli

import (
	"os"
	"syscall"
)

// becomeProgram returns only if it fails. The program gets this one's arguments, files and signals.
func becomeProgram(path string, environment []string) error {
	return syscall.Exec(path, append([]string{path}, os.Args[1:]...), environment)
}
