//! `lamb completions`
//!
//! The generated scripts for Bash and fish do not tell one positional argument from the next. So
//! the choices for a first one, such as the stage of `lamb emit`, are added here.

use clap::Command;
use clap_complete::Shell;
use lamb_driver::Error;

/// Print a script that completes lamb's commands in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lamb completions bash > ~/.local/share/bash-completion/completions/lamb"
)]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(self, mut lamb: Command) -> Result<(), Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut lamb, "lamb", &mut script);
        let script = String::from_utf8_lossy(&script).into_owned();
        super::write_output(&match self.shell {
            Shell::Bash => with_bash_positionals(&script, &lamb),
            Shell::Fish => with_fish_positionals(script, &lamb),
            _ => script,
        })
    }
}

/// A subcommand, as far as its positional arguments go. Each text is words between spaces.
struct Positionals<'a> {
    command: &'a str,
    /// What the first one may be, unless it is a file.
    choices: String,
    /// The flags that take the next word for their value.
    valued_flags: String,
}

fn positionals(lamb: &Command) -> impl Iterator<Item = Positionals<'_>> {
    lamb.get_subcommands().filter_map(|command| {
        let choices = command.get_positionals().next()?.get_possible_values();
        let valued = command.get_opts().filter(|option| option.get_action().takes_values());
        let flags = valued.flat_map(|option| {
            let short = option.get_short().map(|letter| format!("-{letter}"));
            short.into_iter().chain(option.get_long().map(|name| format!("--{name}")))
        });
        Some(Positionals {
            command: command.get_name(),
            choices: choices.iter().map(|choice| choice.get_name()).collect::<Vec<_>>().join(" "),
            valued_flags: flags.collect::<Vec<_>>().join(" "),
        })
    })
}

/// An empty reply makes Bash complete the names of files.
fn with_bash_positionals(script: &str, lamb: &Command) -> String {
    let arm = |Positionals { command, choices, valued_flags }| {
        format!("        {command}) choices=\"{choices}\" flags=\" {valued_flags} \" ;;\n")
    };
    let arms: String = positionals(lamb).map(arm).collect();
    let generated = script.replacen("_lamb() {", "_lamb_flags() {", 1);
    format!(
        r#"{generated}
_lamb() {{
    local choices flags index word="${{COMP_WORDS[COMP_CWORD]}}"
    case "${{COMP_WORDS[1]}}" in
{arms}    esac
    if [[ -z $flags || $COMP_CWORD -lt 2 || $word == -* || $flags == *" $3 "* ]]; then
        _lamb_flags "$@"
        return
    fi
    for ((index = 2; index < COMP_CWORD; index++)); do
        if [[ $flags == *" ${{COMP_WORDS[index]}} "* ]]; then
            [[ ${{COMP_WORDS[++index]}} == = ]] && ((index++))
        elif [[ ${{COMP_WORDS[index]}} != -* ]]; then
            choices=
        fi
    done
    COMPREPLY=($(compgen -W "$choices" -- "$word"))
}}
"#
    )
}

fn with_fish_positionals(mut script: String, lamb: &Command) -> String {
    for Positionals { command, choices, .. } in positionals(lamb) {
        if !choices.is_empty() {
            let condition = format!(
                "__fish_lamb_using_subcommand {command}; and not __fish_seen_subcommand_from {choices}"
            );
            script += &format!("complete -c lamb -n \"{condition}\" -f -k -a \"{choices}\"\n");
        }
    }
    script
}
