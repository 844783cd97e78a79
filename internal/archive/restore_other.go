//go:build !linux

package archive

import (
	"os"
	"time"
)

// setLinkTime leaves the link with the time of its making, since os.Root can only set that of its target.
func setLinkTime(*os.Root, string, time.Time) error { return nil }

func createPipe(*os.Root, string) error { return errUnrestored }
