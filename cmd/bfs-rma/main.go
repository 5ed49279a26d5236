// Command bfs-rma searches graphs breadth first over MPI-3 one-sided windows. docs/commands.md is its manual.
package main

import "github.com/bfs-rma/bfs-rma/internal/cli"

func main() { cli.Main() }
