export { XmlNode } from './xml-node.js';
export { parseXml, XML_LIMITS, XmlParser, type XmlOptions, type XmlParserOptions } from './parser.js';
export { isXmlText, toXmlText, writeXml, XML_DECLARATION, type XmlElement } from './writer.js';
