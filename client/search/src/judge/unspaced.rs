//! Where a name ends in a script that does not show it. `王伟` is in `王伟先生`, and not in `王伟明`.

use super::{Hit, Side, names};
use crate::{Doubt::Joined, gap::Gap, verdict::Grade, words::Script};

/// Words that come before a name, and are no part of one.
const BEFORE: &[&str] = &[
    "客户",
    "客戶",
    "患者",
    "病人",
    "用户",
    "员工",
    "会员",
    "姓名",
    "氏名",
    "顧客",
    "担当",
    "医生",
    "医師",
    "联系",
    "通知",
    "感谢",
    "的",
    "给",
    "給",
    "是",
    "与",
    "由",
    "为",
    "对",
    "请",
    "致",
    "了",
    "นาย",
    "นาง",
    "นางสาว",
    "คุณ",
    "환자",
    "고객",
];
/// Words that follow one.
const AFTER: &[&str] = &[
    "先生",
    "女士",
    "小姐",
    "老师",
    "医生",
    "同志",
    "様",
    "氏",
    "殿",
    "宛",
    "的",
    "是",
    "在",
    "已",
    "了",
    "说",
    "与",
    "さん",
    "さま",
    "くん",
    "ちゃん",
    "から",
    "より",
    "です",
    "は",
    "が",
    "を",
    "に",
    "の",
    "へ",
    "と",
    "も",
    "で",
    "님",
    "씨",
    "에게",
    "께",
    "입니다",
];
/// Korean endings that are syllables of names too, and so count only after a name of full length.
const AFTER_THREE_SYLLABLES: &[&str] = &["은", "는", "이", "가", "을", "를", "의", "와", "과", "도"];

/// `None` if no such letter touches the hit on this side.
pub fn grade(hit: &Hit, side: Side) -> Option<Grade> {
    // A line can be wrapped between any two letters.
    let is_wrapped = |gap: Gap, word: usize| gap.breaks_line() && names::is_spaced_from(hit, side, word);
    let beyond = match (hit.rest(side), hit.beside(side)) {
        ("", (gap, Some(word))) if gap.0.is_empty() || is_wrapped(gap, word) => hit.document.words.folded(word),
        (rest, _) => rest,
    };
    let (own, other) = (Script::of(hit.edge(side)), Script::of(side.nearest(beyond)?));
    // A given name can mix both scripts, and no surname starts with hiragana.
    let are_mixed = matches!((own, other), (Script::Han, Script::Hiragana) | (Script::Hiragana, Script::Han));
    let can_be_one_name = own == other || (side == Side::After && are_mixed);
    let is_known = match side {
        Side::Before => BEFORE.iter().any(|word| beyond.ends_with(word)),
        Side::After => {
            AFTER.iter().any(|word| beyond.starts_with(word))
                || (hit.identifier.is_as_long_as(3) && AFTER_THREE_SYLLABLES.contains(&beyond))
        }
    };
    Some(Grade::sure_if(is_known || !can_be_one_name, Joined))
}
