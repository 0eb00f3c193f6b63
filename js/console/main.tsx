import { render } from 'preact';
import { App } from './app.js';
import { followAccounts } from './state/accounts.js';
import { connect } from './state/chain.js';
import { guardForgettings } from './state/forgetting.js';
import { followKeys } from './state/keys.js';
import { followSearch } from './state/search.js';
import './styles/index.css';

render(<App />, document.getElementById('app') as HTMLElement);
followAccounts();
followKeys();
followSearch();
guardForgettings();
void connect();
