#![no_std]
use sp_io as _;
