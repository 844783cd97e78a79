//go:build !unix

package archive

import "io/fs"

// identify cannot tell hard links here, so each is stored as a copy.
func identify(fs.FileInfo) (identity, bool) { return identity{}, false }
