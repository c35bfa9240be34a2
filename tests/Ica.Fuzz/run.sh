#!/usr/bin/env bash
# Fuzzes one file reader under AFL++, guided by the coverage of Ica.Files. It fails if it finds a crash or a hang.
# Usage: run.sh bids|goods|auction|sheet|bundle SECONDS FOLDER
set -euo pipefail

reader=$1
seconds=$2
folder=$(realpath -m "$3")
readonly hang_milliseconds=10000
cd "$(dirname "$0")"

# The instrumented copy is kept apart from the build.
if [ ! -d "$folder/build" ]; then
  dotnet publish -c Release -o "$folder/build" --nologo -v quiet
  dotnet tool restore >/dev/null
  dotnet sharpfuzz "$folder/build/Ica.Files.dll"
fi

export AFL_SKIP_BIN_CHECK=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_NO_UI=1
export AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 TMPDIR=$folder
afl-fuzz -i "seeds/$reader" -o "$folder/$reader" -V "$seconds" -t "$hang_milliseconds" -m none \
  -- dotnet "$folder/build/Ica.Fuzz.dll" "$reader" >"$folder/$reader.log"

results=$folder/$reader/default
grep -E '^(execs_done|edges_found|saved_crashes|saved_hangs)' "$results/fuzzer_stats"
! find "$results/crashes" "$results/hangs" -name 'id:*' | grep .
