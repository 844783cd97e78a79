// Command mdz compresses text into a form that can be searched, read from the
// middle and repaired without unpacking it.
package main

import (
	"os"

	"github.com/mdz/mdz/internal/cli"
	_ "github.com/mdz/mdz/internal/cli/warmup" // for a quicker start
)

func main() { os.Exit(cli.Main()) }
