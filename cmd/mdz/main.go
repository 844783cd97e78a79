// Command mdz compresses text into a form that can be searched, read from the
// middle and repaired without unpacking it.
package main

import (
	"os"

	"github.com/mdz/mdz/internal/cli"
)

func main() { os.Exit(cli.Main()) }
