. $PSScriptRoot\support.ps1

Test 'deno install' {
    Run { git config --global user.name Test }
    Run { git config --global user.email test@example.invalid }
    Run { deno install -gA --root C:\wt -n wt C:\tests\wt.js }
    Has (Run { wt --version }) '^wt \d'
}

Test 'install writes to the profile in OneDrive, proves it, and names Windows Terminal' {
    # Any program stands in for it, ahead of wt on PATH.
    Copy-Item C:\windows\system32\hostname.exe C:\apps\wt.exe
    $said = Run { wt.cmd config shell install powershell --yes }
    Has $said 'a new terminal has the function'
    Has $said '(?s)Windows Terminal.*--cmd git-wt'
    Has $PROFILE OneDrive
    Has (Get-Content -Raw $PROFILE) 'config shell init powershell'
}

Note "finished install"
