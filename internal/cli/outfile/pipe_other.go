//go:build !linux

package outfile

import "os"

// Other systems size a pipe when it is made, or grow it by themselves.
func widenPipe(*os.File) {}
