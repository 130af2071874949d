$ErrorActionPreference = 'Stop'
[Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)

function Note([string] $text) { [IO.File]::AppendAllText('C:\results', "$text`n") }

function Test([string] $name, [scriptblock] $body) {
    try {
        $null = & $body
        Note "ok      $name"
    } catch {
        Note "FAILED  $name`n$_`n$($_.ScriptStackTrace)"
    }
}

function Same($actual, $expected) {
    $got, $wanted = (ConvertTo-Json -Compress @($actual)), (ConvertTo-Json -Compress @($expected))
    if ($got -cne $wanted) { throw "Expected $wanted, got $got" }
}

function Has([string] $text, [string] $pattern) {
    if ($text -notmatch $pattern) { throw "Expected /$pattern/ in: $text" }
}

# Returns all that a call printed, provided that it ends with this code.
function Run([scriptblock] $call, [int] $code = 0) {
    $ErrorActionPreference = 'Continue'
    $printed = & $call 2>&1 | Out-String
    if ($LASTEXITCODE -ne $code) { throw "{$call} exited with ${LASTEXITCODE}: $printed" }
    $printed
}

function Until([scriptblock] $condition) {
    foreach ($attempt in 1..150) {
        if (& $condition) { return }
        Start-Sleep -Milliseconds 200
    }
    throw "Still not so: $condition"
}

function Put([string] $path, [string] $text) { $null = New-Item -Force -Path $path -Value $text }

function Commit([string] $file) {
    Put $file "$file`n"
    Run { git add -A }
    Run { git commit -qm "Add $file" }
}

# Enters a new repository, under a new user config.
function New-Repository([string] $name, [string] $config = '') {
    Put "$env:APPDATA\worktrunk\config.toml" $config
    Run { git init -qb main "C:\my work\$name" }
    Set-Location "C:\my work\$name"
    Commit README
}
