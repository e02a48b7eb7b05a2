import MarkdownIt from 'markdown-it';

const { utils } = new MarkdownIt();

export const escapeHtml: (text: string) => string = utils.escapeHtml;

export const decodeEntities = (text: string): string => text.replace(/&#?\w+;/g, (entity) => utils.unescapeAll(entity));
