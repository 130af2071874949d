. $PSScriptRoot\support.ps1

function Complete([string] $line) { (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText }

Put C:\tests\echo.js 'Deno.writeTextFileSync("C:/heard.json", JSON.stringify(Deno.args))'
function Heard { Get-Content -Raw C:\heard.json | ConvertFrom-Json; Remove-Item C:\heard.json }
$awkward = 'a&b', '^', 'x^y', '%OS%', '100%', 'say "hi"', "it's", 'two  words', '', 'C:\a b\', 'a\\b', '*', '{a,b}', 'é!'

Test 'switch -c runs a hook, and the shell follows' {
    New-Repository app "pre-start = 'echo {{ branch }} >made'`npost-start = 'echo later >../later'"
    Run { wt switch -c topic }
    Same $PWD.Path 'C:\my work\app.topic'
    Same (Get-Content made) topic
    Until { Test-Path ..\later }
}

Test 'list' {
    Same (wt list --format=json | ConvertFrom-Json).branch topic, main
    Has (Run { wt list }) '@ topic'
}

Test 'Tab, with the aliases in %APPDATA% and -C C:\x' {
    Put "$env:APPDATA\worktrunk\config.toml" "[aliases]`nshout = 'echo'"
    Same (Complete 'wt swi') switch
    Same (Complete 'wt switch to') topic
    Same (Complete 'wt shou') shout
    Push-Location C:\
    Same (Complete "wt -C 'C:\my work\app' switch to") topic
    Pop-Location
}

Test 'merge from inside the worktree that PowerShell started in, and undo' {
    Commit feature
    [Environment]::CurrentDirectory = $PWD.Path
    Run { wt merge }
    Same $PWD.Path 'C:\my work\app'
    Same (Test-Path feature, ..\app.topic) $true, $false
    Run { wt undo --yes }
    Same (Test-Path feature, ..\app.topic\feature) $false, $true
}

Test 'rename and remove from inside, and undo --forget' {
    Run { wt switch topic }
    Run { wt rename other }
    Same $PWD.Path 'C:\my work\app.other'
    Run { wt remove }
    Same (Test-Path 'C:\my work\app.other') $false
    $record = (Get-ChildItem .git\wt\undo -Directory)[-1]
    Run { wt undo --forget $record.Name --yes }
    Same (Test-Path $record) $false
}

Test 'arguments arrive unchanged through -x, an alias and an extension' {
    New-Repository words "aliases.say = 'deno run -A C:/tests/echo.js {{ args }}'"
    Run { wt switch main -x deno -- run -A C:/tests/echo.js @awkward }
    Same (Heard) $awkward
    Run { wt say @awkward }
    Same (Heard) $awkward
    Run { deno install -gA --root C:\wt -n wt-echo C:\tests\echo.js }
    Run { wt echo @awkward }
    Same (Heard) $awkward
}

Test 'any other batch file gets plain words only' {
    Put C:\apps\wt-batch.cmd "@echo got %1`r`n"
    Has (Run { wt batch plain }) 'got .?plain'
    Has (Run { wt batch 'a&b' } 1) 'is a batch file'
}

Test 'a git.exe in the repository is not run' {
    Copy-Item C:\windows\system32\hostname.exe git.exe
    Has (Run { wt list }) main
    Remove-Item git.exe
}

Test 'paths: -C c:\x, ~\ and %ProgramData%' {
    Set-Location C:\
    Put "$env:ProgramData\worktrunk\config.toml" "worktree-path = '~\trees\{{ branch }}'"
    Run { wt -C 'c:\my work\words' switch -c far }
    Same $PWD.Path "$HOME\trees\far"
    Has (Run { wt -C ~\trees\far list }) '@ far'
    Remove-Item "$env:ProgramData\worktrunk\config.toml"
}

Test 'the register finds a worktree from anywhere' {
    Set-Location C:\
    Run { wt switch --global far }
    Same $PWD.Path "$HOME\trees\far"
}

Test 'the function works as git-wt' {
    wt config shell init powershell --cmd git-wt | Out-String | Invoke-Expression
    Run { git-wt switch main }
    Same $PWD.Path 'C:\my work\words'
}

Test 'the doctor' {
    $report = Run { wt doctor --format=json } | ConvertFrom-Json
    Same $report.shell powershell
    Same ($report.shells | Where-Object shell -eq powershell | ForEach-Object { $_.status, $_.completions }) working, $true
    Has ($report.checks | Where-Object name -eq windows).detail '(?s)Git/usr/bin/sh.exe.*Windows Terminal'
}

Test 'what is missing is named' {
    Has (Run { wt agent start something } 1) 'tmux, which Windows does not have'
    Rename-Item C:\tools\Git\usr away
    try { Has (Run { wt say } 127) 'Install Git for Windows' } finally { Rename-Item C:\tools\Git\away usr }
}

Note "finished everyday"
