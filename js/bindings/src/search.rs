//! Finding a person, and forgetting them.

use crate::{
    error::{Failure, Result},
    methods::{argument, to_js},
    options::{Options, property},
    reader::Reader,
    values::*,
};
use cdedit_client::{Choice, Client, Searching, patience, search::Query};
use futures::future::try_join_all;
use js_sys::{Array, Object, Promise, WeakMap};
use send_wrapper::SendWrapper;
use serde::Deserialize;
use std::{collections::BTreeSet, rc::Rc};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

thread_local! {
    /// The search behind each of the findings and matches that the caller still has.
    static SEARCHES: WeakMap = WeakMap::new();
}

#[derive(Deserialize)]
#[serde(untagged)]
pub enum Texts {
    One(String),
    Many(Vec<String>),
}

outputs! { it:
    /// A content that has the text.
    #[derive(Deserialize)]
    Match(it: &cdedit_client::Match) {
        record: u64,
        version: u32,
        owner: Address,
        /// The request that proposes it, if it is not the record's own.
        request: Option<u64>,
        /// The text among its neighbours.
        excerpt: String = it.excerpt.clone(),
    }

    /// A content that may be the person's. To forget it, put it among the matches.
    Possible(it: &cdedit_client::Match) {
        #[serde(flatten)]
        found: Match = it.into(),
        /// Why it is no match, as `joined` or `scattered`.
        doubt: &'static str = it.doubt.map_or("", |doubt| doubt.word()),
    }

    /// A content that could not be searched.
    Unsearched(it: cdedit_client::Unsearched) {
        record: u64,
        request: Option<u64>,
        #[tsify(type = "'restricted' | 'missing' | 'compressed'")]
        reason: &'static str = it.obstacle.reason(),
    }

    /// What a search has found, by record.
    Findings(it: cdedit_client::Findings) {
        matches: Vec<Match> = each(&it.matches),
        possible: Vec<Possible> = each(&it.possible),
        unsearched: Vec<Unsearched> = each(it.unsearched),
        /// How many contents were searched.
        searched: u64,
        /// False if a `field` was named that none of them has.
        has_field: bool,
    }

    /// What has become of a person's records. All of it is final.
    Forgotten((it, open_tokens): (&cdedit_client::Forgotten, Vec<u64>)) {
        /// The records that are erased, or removed from their blocks. What was gone already counts.
        erased: Vec<u64> = each(it.erased.clone()),
        /// The proposed corrections that are erased while their records stay.
        dropped: Vec<Dropped> = each(it.dropped.clone()),
        /// The account's own records that wait for a modifier.
        requested: Vec<u64> = each(it.requested.clone()),
        /// What nobody will erase unless more is done. One on hold is here also if it is requested.
        left: Vec<Left> = each(&it.left),
        /// Only if there are any: the records that an earlier, unfinished run for this person has erased. A receipt needs them.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        #[tsify(optional)]
        earlier: Vec<u64> = each(it.earlier.clone()),
        /// Only if there are any: the tokens that it got and could not give back. Each keeps its deposit, and any lock.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        #[tsify(optional)]
        open_tokens: Vec<u64> = open_tokens,
    }

    Dropped((request, record): (u64, u64)) { request: u64 = request, record: u64 = record }

    Left(it: &cdedit_client::Left) {
        record: u64,
        #[tsify(type = "Failure")]
        reason: Js = Js(Failure::of_edit(&it.reason).into()),
    }
}

/// A search that `forget` can go on with.
#[wasm_bindgen(skip_typescript)]
#[derive(Clone)]
pub struct Search {
    search: Rc<cdedit_client::Search>,
    /// The records of the matches that it has shown.
    shown: Rc<BTreeSet<u64>>,
}

#[wasm_bindgen]
impl Search {
    pub fn share(&self) -> Self {
        self.clone()
    }
}

/// The matches to forget, and their search if all are of one.
pub struct Chosen(pub Vec<Match>, Option<Search>);

pub async fn find(reader: &Reader, texts: Texts, options: Options) -> Result<Js> {
    let mut query = match texts {
        Texts::One(text) => Query::new([text]),
        Texts::Many(texts) => Query::new(texts),
    }
    .map_err(Failure::invalid)?;
    if options.get("part")? == Some(true) {
        query = query.in_part();
    }
    if let Some(field) = options.get::<String>("field")? {
        query = query.in_field(&field).map_err(Failure::invalid)?;
    }
    let (mut search, mut told) =
        (reader.observed(&options).search(&query, Choice::default()), SendWrapper::new(Vec::new()));
    let listener = |news: Searching| {
        let answer = match news {
            Searching::Progress(done, total) => options.call("onSearched", &(done, total)),
            Searching::Found(found, bytes) => options.call("onFound", &(Match::from(found), Bytes(bytes.into()))),
            _ => return Ok(()),
        };
        let answer =
            answer.map_or_else(|thrown| Promise::reject(&thrown.into()), |answer| Promise::resolve(&answer));
        told.push(JsFuture::from(answer));
        Ok(())
    };
    let found = search.run(listener).await.map_err(|error| options.failure(&error))?;
    try_join_all(told.take()).await.map_err(Failure::Thrown)?;

    let shown = Rc::new(found.matches.iter().map(|found| found.record).collect());
    let (findings, search) =
        (to_js(&Findings::from(found))?, JsValue::from(Search { search: Rc::new(search), shown }));
    let listed = ["matches", "possible"].into_iter().flat_map(|list| Array::from(&property(&findings, list)));
    for object in listed.chain([findings.clone()]) {
        SEARCHES.with(|searches| searches.set(object.unchecked_ref::<Object>(), &search));
    }
    Ok(Js(findings))
}

pub async fn forget(
    client: &Client,
    Chosen(matches, search): Chosen,
    options: &Options,
) -> cdedit_client::Result<cdedit_client::Forgotten> {
    let (mut findings, patience) = (cdedit_client::Findings::default(), options.wait(patience::FORGETTING));
    findings.matches = each(matches);
    let Some(Search { search, shown }) = search else {
        return client.forget_matches(&findings.matches, patience).await;
    };
    let mut choice = Choice::default();
    let chosen = BTreeSet::from_iter(findings.matches.iter().map(|found| found.record));
    (choice.also, choice.except) = (&chosen - &shown, &*shown - &chosen);
    let mut search = search.deciding(client.reader(), choice);
    let agrees = async |arrived: &cdedit_client::Findings| match options
        .call("onArrived", &[each::<_, Match>(&arrived.matches)])
    {
        Ok(answer) => JsFuture::from(Promise::resolve(&answer)).await.is_ok_and(|answer| answer == JsValue::TRUE),
        Err(_) => false,
    };
    client.forget(&mut search, findings, patience, agrees).await
}

impl<'de> Deserialize<'de> for Chosen {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(findings) = Js::deserialize(deserializer)?;
        let list = property(&findings, "matches");
        let (matches, objects) = (nested(list.clone())?, Array::from(&list));
        let search_of = |object: &JsValue| SEARCHES.with(|searches| searches.get(object.unchecked_ref()));
        let search = search_of(&objects.iter().next().unwrap_or(findings));
        let search = objects.iter().all(|found| search_of(&found) == search).then_some(search);
        Ok(Self(
            matches,
            search.and_then(|search| argument::<Shared<Search>>("", "", search).ok()).map(|search| search.0),
        ))
    }
}

impl From<Match> for cdedit_client::Match {
    fn from(Match { record, version, owner, request, excerpt }: Match) -> Self {
        Self { record, version, owner: owner.0, request, excerpt, doubt: None }
    }
}
