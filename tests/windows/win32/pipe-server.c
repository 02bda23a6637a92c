/* pipe-server NAME: makes a named pipe as Wireshark does for an extcap, and copies what arrives to standard output.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#define PIPE_SIZE 65536

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;

    HANDLE pipe = CreateNamedPipeA(argv[1], PIPE_ACCESS_DUPLEX, PIPE_TYPE_BYTE, 1, PIPE_SIZE, PIPE_SIZE, 0, NULL);
    char bytes[PIPE_SIZE];
    DWORD count;

    if (pipe == INVALID_HANDLE_VALUE)
        return 1;
    fputs("ready\n", stderr);
    fflush(stderr);
    ConnectNamedPipe(pipe, NULL);
    while (ReadFile(pipe, bytes, sizeof bytes, &count, NULL))
        WriteFile(GetStdHandle(STD_OUTPUT_HANDLE), bytes, count, &count, NULL);
    return 0;
}
