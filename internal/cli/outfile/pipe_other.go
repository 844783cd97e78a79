//go:build !linux || purego

package outfile

import (
	"io"
	"os"
)

// Stream returns the file. Other systems size a pipe when it is made, or grow it by themselves.
func Stream(file *os.File) io.Writer { return file }
