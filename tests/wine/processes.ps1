. $PSScriptRoot\support.ps1

# Hooks call wt by its name.
Remove-Item C:\apps\wt.exe -ErrorAction Ignore

Put C:\tests\server.js 'Deno.writeTextFileSync(Deno.args[0], String(Deno.pid)); setInterval(() => {}, 1000)'
function Server([string] $file) {
    Until { (Test-Path $file) -and (Get-Content $file) }
    Get-Process -Id (Get-Content $file)
}

Test "a folder in someone else's use stays, and they are named" {
    New-Repository busy
    Run { wt switch -c topic }
    $start = [Diagnostics.ProcessStartInfo]::new('deno', 'run -A C:/tests/server.js C:/busy.pid')
    $start.WorkingDirectory = $PWD.Path
    $null = [Diagnostics.Process]::Start($start)
    $server = Server C:\busy.pid
    try {
        Has (Run { wt remove --reap } 1) "in use by deno.exe \($($server.Id)\)"
        Same (Test-Path README) $true
    } finally { $server.Kill() }
    Run { wt remove }
}

Test 'a tethered command ends with its worktree' {
    New-Repository tied "post-start = 'wt step tether -- ""deno run -A C:/tests/server.js C:/tied.pid; true""'"
    Run { wt switch -c topic }
    $server = Server C:\tied.pid
    Run { wt remove }
    Until { $server.HasExited }
}

Test '--reap ends what a hook left running' {
    New-Repository reaped "post-start = 'deno run -A C:/tests/server.js C:/reaped.pid &'"
    Run { wt switch -c topic }
    $server = Server C:\reaped.pid
    Has (Run { wt remove --reap }) Ended
    Until { $server.HasExited }
}

Test 'a hook that calls wt does not wait for its own merge' {
    New-Repository queue "pre-merge = 'wt step push && echo pushed'"
    Run { wt switch -c topic }
    Commit feature
    Has (Run { wt merge }) pushed
}

Test "an agent's state is that of its process" {
    New-Repository agent
    Put C:\tests\agent.js @'
const hook = new Deno.Command("cmd", { args: ["/c", "wt config plugins claude hook"], stdin: "piped" }).spawn();
const event = { hook_event_name: "UserPromptSubmit", session_id: "one", cwd: Deno.cwd(), prompt: "Work" };
await new Blob([JSON.stringify(event)]).stream().pipeTo(hook.stdin);
await hook.status;
await import("./server.js");
'@
    $start = [Diagnostics.ProcessStartInfo]::new('deno', 'run -A C:/tests/agent.js C:/agent.pid')
    $start.WorkingDirectory = $PWD.Path
    $null = [Diagnostics.Process]::Start($start)
    $agent = Server C:\agent.pid
    try { Has (Run { wt agent list --format=json }) '"working"' } finally { $agent.Kill() }
    Until { (Run { wt agent list --format=json }) -notmatch '"working"' }
}

Note "finished processes"
