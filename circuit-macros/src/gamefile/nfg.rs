//! The normal form: a table of payoffs or of outcomes, with the first player's strategy varying
//! fastest. Each player gets one information set, numbered 1.

use super::form::Builder;
use super::lexer::Lexer;
use super::number::Payoffs;
use super::{Form, Infoset, MOST_SEQUENCES, Result, refuse};
use crate::report::counted;

/// Reads what follows the players' names.
pub fn read(mut lexer: Lexer<'_>, mut builder: Builder) -> Result<Form> {
    lexer.optional_text()?;
    let strategies = lexer.list("the players' strategies", strategies)?;
    let (line, players) = (lexer.line(), builder.form.players());
    if strategies.len() != players {
        return refuse(
            line,
            format!("expected the strategies of {}, found those of {}", counted(players, "player"), strategies.len()),
        );
    }
    let counts = Vec::from_iter(strategies.iter().map(|own| own.0));
    let shape = Vec::from_iter(counts.iter().map(usize::to_string)).join(" by ");
    if counts.iter().fold(1, |cells: usize, &count| cells.saturating_mul(count.max(1))) > MOST_SEQUENCES {
        return refuse(line, format!("a table of {shape} has more than {MOST_SEQUENCES} cells"));
    }
    lexer.optional_text()?;
    let outcomes = if lexer.brace(b'{') { Some(lexer.rest_of_list(|lexer| outcome(lexer, players))?) } else { None };

    for (number, (label, _)) in (1..).zip(outcomes.iter().flatten()) {
        builder.form.outcomes.insert(number, (label.clone(), Vec::new()));
    }

    let cells: usize = counts.iter().product();
    let (entries, each) = if outcomes.is_some() { ("outcomes", 1) } else { ("payoffs", players) };
    let need = format!("a table of {shape} needs {}", cells * each);
    let (mut sequences, mut numbers) = (vec![1; players], Vec::new());
    for cell in 0..cells {
        let more = |lexer: &mut Lexer<'_>, read: usize| match lexer.peek() {
            Some(_) => Ok(()),
            None => refuse(
                lexer.line(),
                format!("too few {entries}: the file ends after {}, and {need}", cell * each + read),
            ),
        };
        let payoffs = match &outcomes {
            None => {
                numbers.clear();
                for player in 0..players {
                    numbers.push(more(&mut lexer, player).and_then(|()| lexer.number("a payoff"))?);
                }
                Payoffs::new(&numbers)
            }
            Some(outcomes) => match more(&mut lexer, 0).and_then(|()| lexer.whole("an outcome's number"))? {
                0 => Payoffs::default(),
                number => {
                    let Some((label, payoffs)) = outcomes.get(number as usize - 1) else {
                        return refuse(
                            lexer.line(),
                            format!("there is no outcome {number}: the file lists {}", outcomes.len()),
                        );
                    };
                    builder.outcome(number, label, cell..cell + 1);
                    *payoffs
                }
            },
        };
        builder.leaf(&sequences, 1.0, payoffs, lexer.line())?;
        for (sequence, count) in sequences.iter_mut().zip(&counts) {
            *sequence = *sequence % count + 1;
            if *sequence > 1 {
                break;
            }
        }
    }
    for (player, (count, mut actions)) in strategies.into_iter().enumerate() {
        // As in Gambit, strategies that are only counted are named by their numbers.
        let count = if cells == 0 { count.min(1) } else { count };
        actions.extend((actions.len() + 1..=count).map(|number| number.to_string()));
        builder.infoset(player, Infoset { number: 1, label: String::new(), actions, parent: 0, first: 0 }, line)?;
        let (nodes, sets) = &mut builder.form.ways[player];
        nodes.push(&vec![0; players], 1.0);
        sets.push(0);
    }
    if !lexer.comment() {
        lexer.number("the end of the file")?;
        return refuse(lexer.line(), format!("too many {entries}: {need}"));
    }
    Ok(Form { is_table: true, ..builder.form })
}

/// A player's strategies: their number, and their names if the file has them.
fn strategies(lexer: &mut Lexer<'_>) -> Result<(usize, Vec<String>)> {
    if !lexer.brace(b'{') {
        return Ok((lexer.whole("a number of strategies")? as usize, Vec::new()));
    }
    let names = lexer.rest_of_list(|lexer| Ok(lexer.text("a strategy's name")?.into_owned()))?;
    Ok((names.len(), names))
}

/// An outcome's label and payoffs.
fn outcome(lexer: &mut Lexer<'_>, players: usize) -> Result<(String, Payoffs)> {
    if !lexer.brace(b'{') {
        return lexer.unexpected("an outcome in braces");
    }
    Ok((lexer.optional_text()?.unwrap_or_default().into_owned(), lexer.payoffs(players)?))
}
